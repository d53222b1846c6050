#include "ecall/audio/format.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <string>

#include "ecall/base/text.h"

namespace ecall::audio {
namespace {

Encoding parse_encoding(std::string_view text) {
  constexpr std::array<std::string_view, 4> names{"s16le", "s16be", "alaw", "ulaw"};
  const auto* found = std::ranges::find(names, base::lower(text));
  if (found == names.end()) {
    throw AudioError("unknown raw format '" + std::string(text) +
                     "': use s16le, s16be, alaw or ulaw, as in s16le:8000");
  }
  return static_cast<Encoding>(found - names.begin());
}

int parse_raw_number(std::string_view text, const std::string& what, int lowest, int highest) {
  int value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || value < lowest || value > highest) {
    throw AudioError("the raw format's " + what + " is '" + std::string(text) + "': use a whole number from " +
                     std::to_string(lowest) + " to " + std::to_string(highest));
  }
  return value;
}

}  // namespace

RawFormat parse_raw_format(std::string_view text) {
  RawFormat format{.encoding = parse_encoding(base::take_field(text, ":"))};
  if (!text.empty())
    format.sample_rate = parse_raw_number(base::take_field(text, ":"), "rate", lowest_rate, highest_rate);
  if (!text.empty()) format.channels = parse_raw_number(text, "channel count", 1, most_channels);
  return format;
}

}  // namespace ecall::audio
