// Makes a real unit call: by a shell command, or by +CECALL on its AT port.
#pragma once

#include <memory>
#include <string>

#include "ecall/ivs/settings.h"

namespace ecall::lab::rig {

/// Nothing that it has started outlives it, and none of its functions waits.
class Trigger {
 public:
  virtual ~Trigger() = default;

  /// Empty unless it has failed. To be called all along.
  virtual std::string problem() = 0;

  /// Asks what it has started to end.
  virtual void wind_down() {}
  virtual bool running() { return false; }
};

/// `how` is `at:DEVICE`, `at:tcp:HOST:PORT`, or else a command, in which `{trigger}` stands for the kind and
/// `{address}` for `address`. Throws std::runtime_error.
std::unique_ptr<Trigger> pull(const std::string& how, ivs::Trigger kind, const std::string& address);

/// Throws std::runtime_error if `how` is none of these.
void check_trigger(const std::string& how);

/// Whether it tells the unit which kind of call to place.
bool names_the_kind(const std::string& how);

}  // namespace ecall::lab::rig
