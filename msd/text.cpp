#include "ecall/msd/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "ecall/msd/hex.h"
#include "ecall/msd/msd.h"

namespace ecall::msd::text {
namespace {

constexpr std::size_t longest_quote = 48;

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char c : from) {
    auto diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const auto cost = std::min({row[i] + 1, row[i - 1] + 1, diagonal + (c == to[i - 1] ? 0 : 1)});
      diagonal = std::exchange(row[i], cost);
    }
  }
  return row.back();
}

/// Like edit_distance(), but "lat" and "positionLatitude" are near "latitude" too.
std::size_t name_distance(std::string_view word, std::string_view name) {
  const bool part = std::min(word.size(), name.size()) >= 3 &&
                    (name.find(word) != std::string_view::npos || word.find(name) != std::string_view::npos);
  const auto distance = edit_distance(word, name);
  return part ? std::min<std::size_t>(distance, 1) : distance;
}

}  // namespace

std::string_view trim(std::string_view text) {
  const auto first = text.find_first_not_of(white_space);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(white_space) - first + 1);
}

std::string upper(std::string_view text) {
  std::string result(text);
  for (auto& c : result) {
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  }
  return result;
}

bool take(std::string_view& rest, std::string_view prefix) {
  if (!rest.starts_with(prefix)) return false;
  rest.remove_prefix(prefix.size());
  return true;
}

std::string printable(std::string_view text) {
  std::string result;
  for (const char c : text) {
    if (c >= ' ' && c <= '~') {
      result += c;
    } else {
      result += "\\x" + to_hex(std::array{static_cast<std::uint8_t>(c)});
    }
  }
  return result;
}

std::string quote(std::string_view text) {
  return '"' + printable(text.substr(0, longest_quote)) + (text.size() > longest_quote ? "...\"" : "\"");
}

void append_item(std::string& list, std::string_view item) {
  if (!list.empty()) list += ", ";
  list += item;
}

std::string join(std::span<const std::string_view> items) {
  std::string list;
  for (const auto item : items) append_item(list, item);
  return list;
}

std::string suggest(std::string_view word, std::span<const std::string_view> names) {
  const auto wanted = upper(word.substr(0, longest_quote));
  const auto distance = [&](std::string_view name) { return name_distance(wanted, upper(name)); };
  const auto nearest = std::ranges::min(names, {}, distance);
  const bool near = wanted.size() >= 3 && distance(nearest) <= std::max<std::size_t>(2, wanted.size() / 3);
  return near ? "did you mean " + quote(nearest) + "?" : "use one of " + join(names);
}

std::string fixed(double value, int decimals) {
  std::array<char, 64> digits{};
  const auto result = std::to_chars(digits.begin(), digits.end(), value, std::chars_format::fixed, decimals);
  return {digits.begin(), result.ec == std::errc{} ? result.ptr : digits.begin()};
}

std::string exact_degrees(std::int32_t mas) {
  int decimals = 0;
  double scale = 1;
  // Ends by 7 decimals, whose step is 0.36 mas.
  while (std::llround(std::round(to_degrees(mas) * scale) / scale * mas_per_degree) != mas) {
    ++decimals;
    scale *= 10;
  }
  return fixed(std::round(to_degrees(mas) * scale) / scale, decimals);
}

}  // namespace ecall::msd::text
