#include "ecall/per/writer.h"

#include <algorithm>
#include <bit>

namespace ecall::per {
namespace {

/// How many groups of `group_bits` hold `value`; at least one.
std::size_t group_count(std::uint32_t value, std::size_t group_bits) {
  return std::max<std::size_t>(1, (static_cast<std::size_t>(std::bit_width(value)) + group_bits - 1) / group_bits);
}

}  // namespace

void Writer::flag(bool value) {
  if (position_ % 8 == 0) bytes_.push_back(0);
  if (value) bytes_.back() |= static_cast<std::uint8_t>(0x80U >> (position_ % 8));
  ++position_;
}

void Writer::bits(std::uint64_t value, std::size_t count) {
  while (count-- > 0) flag(((value >> count) & 1U) != 0);
}

void Writer::integer(std::string_view field, std::int64_t value, Range range) {
  if (!range.contains(value)) throw Error(field, position_, outside(value, range));
  bits(range.offset_of(value), range.bit_count());
}

void Writer::enumeration(std::string_view field, std::size_t index, std::size_t count) {
  integer(field, static_cast<std::int64_t>(index), {0, static_cast<std::int64_t>(count) - 1});
}

void Writer::extensible_enumeration(std::string_view field, std::size_t index, std::size_t root_count) {
  flag(index >= root_count);
  if (index >= root_count) {
    small_number(static_cast<std::uint32_t>(index - root_count));
  } else {
    enumeration(field, index, root_count);
  }
}

void Writer::length(std::string_view field, std::size_t value) {
  if (value > max_length) {
    throw Error(field, position_, "the length " + outside(static_cast<std::int64_t>(value), {0, max_length}));
  }
  if (value < 128) {
    bits(value, 8);
  } else {
    bits(0x8000U | value, 16);
  }
}

void Writer::octets(std::string_view field, std::span<const std::uint8_t> content) {
  length(field, content.size());
  for (const auto octet : content) bits(octet, 8);
}

void Writer::small_number(std::uint32_t value) {
  flag(value >= 64);
  if (value < 64) {
    bits(value, 6);
  } else {
    const auto size = group_count(value, 8);
    bits(size, 8);
    bits(value, size * 8);
  }
}

void Writer::relative_oid(std::string_view field, std::span<const std::uint32_t> arcs) {
  if (arcs.empty()) throw Error(field, position_, "the OID is empty");
  Writer content;
  for (const auto arc : arcs) {
    for (auto group = group_count(arc, 7); group-- > 0;) {
      content.flag(group > 0);
      content.bits(arc >> (7 * group), 7);
    }
  }
  octets(field, content.bytes());
}

void Writer::extensions(std::string_view field, std::span<const std::vector<std::uint8_t>> additions) {
  if (additions.empty()) throw Error(field, position_, "an extension block needs at least one addition");
  flag(additions.size() > 64);
  if (additions.size() > 64) {
    length(field, additions.size());
  } else {
    bits(additions.size() - 1, 6);
  }
  for (const auto& addition : additions) flag(!addition.empty());
  for (const auto& addition : additions) {
    if (!addition.empty()) octets(field, addition);
  }
}

}  // namespace ecall::per
