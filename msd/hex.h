#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ecall/msd/error.h"

namespace ecall::msd {

/// Upper case, with no separators.
std::string to_hex(std::span<const std::uint8_t> bytes);

/// Reads hex in either case. White space, colons, commas, semicolons, hyphens, quotes, "0x" and "\x" may stand between
/// the bytes. Throws Error for anything else, or for half a byte.
std::vector<std::uint8_t> parse_hex(std::string_view text);

}  // namespace ecall::msd
