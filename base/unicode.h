#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace ecall::base {

/// The length of the character that a non-empty `text` starts with, or 0 if it is malformed (RFC 3629, 4).
std::size_t utf8_length(std::string_view text);

/// A text file's content as UTF-8 with no byte-order mark, whether it was saved as UTF-8 or UTF-16. Empty for binary.
std::optional<std::string> as_text(std::string_view content);

}  // namespace ecall::base
