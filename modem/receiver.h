// Hears everything on one channel: control messages of either direction, and MSD transmissions. It is the receiver
// inside Psap, and serves alone for recordings. It needs no setting: it learns level, polarity, timing and the line's
// response from the signal.
//
// Only the constructor allocates. No call locks or throws.
#pragma once

#include <memory>

#include "ecall/modem/events.h"

namespace ecall::modem {

class Receiver {
 public:
  Receiver();
  ~Receiver();
  Receiver(Receiver&&) noexcept;
  Receiver& operator=(Receiver&&) noexcept;

  /// Gives ControlHeard, SyncHeard, MsdReceived and ReceptionFailed, each as soon as it is certain.
  Events process(FrameIn heard) noexcept;

  /// At the end of the input: settles what was still waiting for more audio.
  Events finish() noexcept;

 private:
  class Chain;
  std::unique_ptr<Chain> chain_;
};

}  // namespace ecall::modem
