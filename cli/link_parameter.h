// --link, and the options of each kind of link.
#pragma once

#include <functional>
#include <memory>

#include "ecall/audio/link.h"
#include "ecall/cli/command.h"

namespace ecall::cli {

struct LinkChoice {
  std::string name;          ///< for the heading
  bool takes_stdio = false;  ///< standard input and output carry its audio
  /// A link that can be kept waiting for long asks `keep_waiting` now and then, and ends when it says no.
  /// Null for SIP, where each call has its own audio.
  std::function<std::unique_ptr<audio::Link>(const std::function<bool()>& keep_waiting)> open;
};

std::vector<Parameter> link_parameters();
std::string link_notes();

/// Opens nothing yet. Throws UsageError.
LinkChoice read_link(const Arguments& arguments);

}  // namespace ecall::cli
