// The answering point's end of the in-band modem.
//
//     ecall::modem::Psap psap;
//     psap.request_msd();                                    // leave out to wait for the vehicle's SEND
//     for (const auto& event : psap.process(heard, sent))    // once for every 20 ms
//       if (const auto* msd = std::get_if<ecall::modem::MsdReceived>(&event)) psap.send_higher_layer_ack(0);
//
// Only the constructor allocates. No call locks or throws.
#pragma once

#include <cstdint>
#include <memory>

#include "ecall/modem/events.h"

namespace ecall::modem {

class Psap {
 public:
  /// Listens for the vehicle's SEND.
  Psap();
  ~Psap();
  Psap(Psap&&) noexcept;
  Psap& operator=(Psap&&) noexcept;

  /// Sends START until an MSD begins, after any acknowledgements that are still due. No effect during a transfer.
  void request_msd() noexcept;

  /// Sends the low four bits of `value` five times, after the link-layer ACKs that are still due.
  /// It ends a request or a transfer that is running.
  void send_higher_layer_ack(std::uint8_t value) noexcept;

  /// Falls silent, and listens for SEND.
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
