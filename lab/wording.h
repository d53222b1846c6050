// Small phrases that the terminal, the reports and the diagnosis share.
#pragma once

#include <string>
#include <string_view>

#include "ecall/modem/types.h"

namespace ecall::lab {

/// "1.44 s"
std::string format_seconds(modem::Samples time);

/// "1 channel", "2 channels"
std::string count_of(int count, std::string_view thing);

/// "once", "twice", "five times", "12 times"
std::string times(int count);

}  // namespace ecall::lab
