#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "ecall/msd/error.h"

namespace ecall::msd {

/// The most content that read_message() takes. A caller need not read more than one byte beyond it.
inline constexpr std::size_t max_input_bytes = 65'536;

/// The 1 to 140 bytes that a user's file or argument stands for. JSON fields are encoded; hex text and binary are
/// returned as they are, even when they are no valid MSD. Text may be UTF-8 or UTF-16. Throws Error.
std::vector<std::uint8_t> read_message(std::string_view content);

}  // namespace ecall::msd
