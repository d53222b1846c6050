#include "ecall/per/reader.h"

#include <limits>
#include <string>

namespace ecall::per {

void Reader::require(std::string_view field, std::size_t bit_count) const {
  if (bit_count <= remaining()) return;
  throw Truncated(
      field, position_,
      "runs out of bits (" + std::to_string(bit_count) + " needed, " + std::to_string(remaining()) + " left)");
}

void Reader::skip(std::string_view field, std::size_t bit_count) {
  require(field, bit_count);
  position_ += bit_count;
}

std::uint64_t Reader::bits(std::string_view field, std::size_t count) {
  require(field, count);
  std::uint64_t value = 0;
  for (const auto end = position_ + count; position_ < end; ++position_) {
    value = (value << 1U) | ((std::uint64_t{bytes_[position_ / 8]} >> (7 - position_ % 8)) & 1U);
  }
  return value;
}

std::int64_t Reader::integer(std::string_view field, Range range) {
  const auto start = position_;
  const auto value = static_cast<std::int64_t>(bits(field, range.bit_count()) + static_cast<std::uint64_t>(range.min));
  if (!range.contains(value)) throw Error(field, start, outside(value, range));
  return value;
}

std::size_t Reader::enumeration(std::string_view field, std::size_t count) {
  return static_cast<std::size_t>(integer(field, {0, static_cast<std::int64_t>(count) - 1}));
}

std::size_t Reader::extensible_enumeration(std::string_view field, std::size_t root_count) {
  return flag(field) ? root_count + small_number(field) : enumeration(field, root_count);
}

std::size_t Reader::length(std::string_view field) {
  const auto start = position_;
  if (!flag(field)) return bits(field, 7);
  if (!flag(field)) return bits(field, 14);
  throw Error(field, start, "the length announces fragments, for more than " + std::to_string(max_length) + " bytes");
}

std::vector<std::uint8_t> Reader::octets(std::string_view field) {
  const auto size = length(field);
  require(field, size * 8);
  std::vector<std::uint8_t> content(size);
  for (auto& octet : content) octet = static_cast<std::uint8_t>(bits(field, 8));
  return content;
}

std::uint32_t Reader::small_number(std::string_view field) {
  const auto start = position_;
  if (!flag(field)) return static_cast<std::uint32_t>(bits(field, 6));
  const auto size = length(field);
  if (size < 1 || size > 4) throw Error(field, start, "the number has " + std::to_string(size) + " bytes, not 1..4");
  return static_cast<std::uint32_t>(bits(field, size * 8));
}

std::vector<std::uint32_t> Reader::relative_oid(std::string_view field) {
  const auto start = position_;
  const auto content = octets(field);
  if (content.empty()) throw Error(field, start, "the OID is empty");
  if (content.back() >= 0x80) throw Error(field, start, "the OID ends in the middle of an arc");
  std::vector<std::uint32_t> arcs;
  std::uint64_t arc = 0;
  for (const auto octet : content) {
    arc = (arc << 7U) | (octet & 0x7FU);
    if (arc > std::numeric_limits<std::uint32_t>::max()) throw Error(field, start, "an arc has more than 32 bits");
    if (octet >= 0x80) continue;
    arcs.push_back(static_cast<std::uint32_t>(arc));
    arc = 0;
  }
  return arcs;
}

std::vector<std::vector<std::uint8_t>> Reader::extensions(std::string_view field) {
  const std::size_t count = flag(field) ? length(field) : bits(field, 6) + 1;
  Reader presence = *this;
  skip(field, count);
  std::vector<std::vector<std::uint8_t>> additions(count);
  for (auto& addition : additions) {
    if (presence.flag(field)) addition = octets(field);
  }
  return additions;
}

}  // namespace ecall::per
