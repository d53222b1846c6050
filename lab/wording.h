// Small phrases that the terminal, the reports and the diagnosis share.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "ecall/lab/timeline.h"

namespace ecall::lab {

/// "1.44 s"
std::string format_seconds(modem::Samples time);

/// "1 channel", "2 channels"
std::string count_of(int count, std::string_view thing);

/// "once", "twice", "five times", "12 times"
std::string times(int count);

/// "START ×4", "MSD, fast mode"
std::string label_of(const Burst& burst);

/// "the signal was lost"
std::string_view label_of(modem::ReceptionFailed::Cause cause);

/// "1.44 s", and from a minute on as a player shows it: "1:02.50", "3:00:07.25".
std::string clock_time(modem::Samples time, int decimals = 2);

/// Whether something is good or bad news, which a page or a terminal shows as a colour.
enum class Tone : std::uint8_t { plain, good, warning, bad };

std::string_view name(Tone tone);

}  // namespace ecall::lab
