// What the reader and the writer of unaligned PER (ITU-T X.691) share. Bits go most significant first.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace ecall::per {

/// The bounds of a constrained integer, both included.
struct Range {
  std::int64_t min = 0;
  std::int64_t max = 0;

  constexpr bool contains(std::int64_t value) const { return value >= min && value <= max; }
  constexpr std::uint64_t offset_of(std::int64_t value) const {
    return static_cast<std::uint64_t>(value) - static_cast<std::uint64_t>(min);
  }
  constexpr std::size_t bit_count() const { return static_cast<std::size_t>(std::bit_width(offset_of(max))); }
};

/// Says that `value` is not allowed, and what is.
inline std::string outside(std::int64_t value, Range range) {
  return std::to_string(value) + " is outside " + std::to_string(range.min) + ".." + std::to_string(range.max);
}

/// The longest length that needs no fragments, which are not supported.
inline constexpr std::size_t max_length = 16383;

/// A field that cannot be read or written. what() is "FIELD at bit N: PROBLEM".
class Error : public std::runtime_error {
 public:
  Error(std::string_view field, std::size_t bit_offset, const std::string& problem)
      : std::runtime_error(std::string(field) + " at bit " + std::to_string(bit_offset) + ": " + problem),
        field_size_(field.size()),
        bit_offset_(bit_offset) {}

  std::string_view field() const { return {what(), field_size_}; }
  std::size_t bit_offset() const { return bit_offset_; }

 private:
  std::size_t field_size_;
  std::size_t bit_offset_;
};

/// The bytes ended inside a field.
class Truncated : public Error {
 public:
  using Error::Error;
};

}  // namespace ecall::per
