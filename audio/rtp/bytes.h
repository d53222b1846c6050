// Numbers in network byte order.
#pragma once

#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

namespace ecall::audio::rtp {

using Bytes = std::span<const std::uint8_t>;

/// The caller has checked that the number lies within `bytes`.
template <std::unsigned_integral Number>
Number number_at(Bytes bytes, std::size_t offset) {
  Number value = 0;
  for (const std::uint8_t byte : bytes.subspan(offset, sizeof(Number))) value = static_cast<Number>(value << 8U | byte);
  return value;
}

template <std::unsigned_integral Number>
void append_number(std::vector<std::uint8_t>& bytes, Number value) {
  for (std::size_t left = sizeof(Number); left-- > 0;) bytes.push_back(static_cast<std::uint8_t>(value >> (8 * left)));
}

/// How far a counter that wraps has moved, by the shorter way round.
template <std::unsigned_integral Number>
constexpr std::int64_t wrapped_step(Number from, Number to) {
  return static_cast<std::make_signed_t<Number>>(to - from);
}

}  // namespace ecall::audio::rtp
