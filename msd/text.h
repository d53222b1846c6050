// Internal: small jobs on text that the readers and the messages share.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace ecall::msd::text {

inline constexpr std::string_view white_space = " \t\r\n\f\v";

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::string_view trim(std::string_view text);
std::string upper(std::string_view text);

/// Removes `prefix` from the front of `rest`, if it is there.
bool take(std::string_view& rest, std::string_view prefix);

/// Safe to print: each byte that is not printable ASCII becomes \xNN.
std::string printable(std::string_view text);
/// A user's text for a message: printable, cut short, and in quotes.
std::string quote(std::string_view text);

/// Adds an item to a list that is separated by commas.
void append_item(std::string& list, std::string_view item);
std::string join(std::span<const std::string_view> items);

/// What to tell someone who wrote `word` for one of `names`: the nearest name if one is near, or else all of them.
std::string suggest(std::string_view word, std::span<const std::string_view> names);

std::string fixed(double value, int decimals);
/// Degrees, with the fewest digits that give the same milliarcseconds again.
std::string exact_degrees(std::int32_t mas);

}  // namespace ecall::msd::text
