#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace ecall::msd {

/// ISO 8601 in UTC: "2020-01-25T22:45:31Z".
std::string format_timestamp(std::chrono::sys_seconds time);

/// Reads an ISO 8601 date and time, which must end in "Z" or an offset. A fraction of a second is dropped.
std::optional<std::chrono::sys_seconds> parse_timestamp(std::string_view iso);

}  // namespace ecall::msd
