// The parties of a simulated call.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "ecall/modem/events.h"

namespace ecall::lab {

using modem::Initiation;

/// Anything that can stand at one end of a call, in lock step.
class End {
 public:
  virtual ~End() = default;

  virtual modem::Events process(modem::FrameIn heard, modem::FrameOut sent) = 0;
  virtual bool transmitting() const = 0;

  /// False once it has hung up.
  virtual bool in_call() const { return true; }

  /// Of a real line to it, there and back, at the most. Empty in lock step.
  virtual std::optional<modem::Samples> line_delay() const { return std::nullopt; }
};

// Our applications with no limit on a transfer's length, which is how a modem is tested.

/// Sends `payload` whenever it is asked.
std::unique_ptr<End> make_ivs(const modem::Payload& payload, Initiation mode);

/// Gives a readable MSD the positive application-layer ACK, and any other payload the link-layer ACK alone.
std::unique_ptr<End> make_psap(Initiation mode);

}  // namespace ecall::lab
