// What the parts of a timeline are called, on a page and on the terminal.
#pragma once

#include "ecall/lab/timeline.h"

namespace ecall::lab::report {

/// "START ×4", "MSD, fast mode"
std::string label_of(const Burst& burst);

/// "the signal was lost"
std::string_view label_of(modem::ReceptionFailed::Cause cause);

/// "1.44 s", and from a minute on as a player shows it: "1:02.50", "3:00:07.25".
std::string clock_time(modem::Samples time, int decimals = 2);

}  // namespace ecall::lab::report
