#include "ecall/msd/hex.h"

#include <algorithm>

#include "ecall/base/text.h"

namespace ecall::msd {
namespace {

constexpr std::string_view hex_digits = "0123456789ABCDEF";
constexpr std::string_view hex_separators = " \t\r\n\f\v:,;-\"'";

[[noreturn]] void refuse_hex(std::string_view all, std::size_t offset, const std::string& problem) {
  const auto before = all.substr(0, offset);
  const auto line = std::ranges::count(before, '\n') + 1;
  const auto column = offset - (before.rfind('\n') + 1) + 1;
  throw Error("hex, line " + std::to_string(line) + ", column " + std::to_string(column) + ": " + problem);
}

/// All the digits of the text, in upper case.
std::string digits_of(std::string_view original) {
  const auto capitals = base::upper(original);
  std::string_view rest = capitals;
  std::string digits;
  while (!rest.empty()) {
    if (hex_separators.find(rest.front()) != std::string_view::npos) {
      rest.remove_prefix(1);
      continue;
    }
    const auto start = capitals.size() - rest.size();
    const bool prefixed = base::take(rest, "0X") || base::take(rest, "\\X");
    auto group = rest.substr(0, rest.find_first_not_of(hex_digits));
    if (group.ends_with('0') && rest.substr(group.size()).starts_with('X')) group.remove_suffix(1);  // 0x010x02
    if (group.empty()) {
      refuse_hex(original, start,
                 "found " + base::quote(original.substr(start, 8)) + ", but the digits are 0-9 and A-F");
    }
    rest.remove_prefix(group.size());
    if (prefixed && group.size() == 1) digits += '0';
    digits += group;
    // A long line may be wrapped in the middle of a byte. In "3 24 1", joining the groups would be a guess.
    const auto next = rest.find_first_not_of(" \t");
    const bool wrapped =
        group.size() > 2 && (next == std::string_view::npos || rest[next] == '\r' || rest[next] == '\n');
    const bool bad_digit_next = !rest.empty() && hex_separators.find(rest.front()) == std::string_view::npos &&
                                rest.front() != '0' && rest.front() != '\\';
    if (digits.size() % 2 != 0 && !wrapped && !bad_digit_next) {
      refuse_hex(original, start, base::quote(group) + " leaves half a byte; write two digits for each byte");
    }
  }
  return digits;
}

}  // namespace

std::string to_hex(std::span<const std::uint8_t> bytes) {
  std::string hex;
  for (const auto byte : bytes) {
    hex += hex_digits[byte / 16];
    hex += hex_digits[byte % 16];
  }
  return hex;
}

std::vector<std::uint8_t> parse_hex(std::string_view text) {
  const auto digits = digits_of(text);
  if (digits.size() % 2 != 0) {
    throw Error("hex: the number of digits is odd (" + std::to_string(digits.size()) + "); write two for each byte");
  }
  std::vector<std::uint8_t> bytes;
  for (std::size_t i = 0; i < digits.size(); i += 2) {
    bytes.push_back(static_cast<std::uint8_t>(hex_digits.find(digits[i]) * 16 + hex_digits.find(digits[i + 1])));
  }
  return bytes;
}

}  // namespace ecall::msd
