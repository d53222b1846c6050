// The vehicle's end of the in-band modem.
//
//     ecall::modem::Ivs ivs(ecall::modem::to_payload(msd_bytes));
//     ivs.push();                                            // leave out for pull mode
//     for (const auto& event : ivs.process(heard, sent))     // once for every 20 ms
//       if (std::holds_alternative<ecall::modem::MsdAcknowledged>(event)) ...
//
// Only the constructor allocates. No call locks or throws.
#pragma once

#include <memory>

#include "ecall/modem/events.h"

namespace ecall::modem {

class Ivs {
 public:
  /// Listens for the PSAP's START.
  explicit Ivs(const Payload& msd = {});
  ~Ivs();
  Ivs(Ivs&&) noexcept;
  Ivs& operator=(Ivs&&) noexcept;

  /// Counts from the next sync frame on: a transmission that is running keeps its bytes.
  void set_msd(const Payload& msd) noexcept;

  /// Asks the PSAP to fetch the MSD: sends SEND up to five times, until the PSAP is heard.
  void push() noexcept;

  /// Falls silent, and listens for a new request.
  void stop() noexcept;

  /// Takes a frame from the line and gives the next one for it, which is silence when idle. The two may be one buffer.
  Events process(FrameIn heard, FrameOut sent) noexcept;

  /// Whether the last frame belonged to a modem signal, pauses included, so that speech has to be muted.
  bool transmitting() const noexcept;

 private:
  class Procedure;
  std::unique_ptr<Procedure> procedure_;
};

}  // namespace ecall::modem
