#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "ecall/per/types.h"

namespace ecall::per {

/// Reads unaligned PER from bytes that outlive it. Each call names its field, for the Error that it may throw.
///
///     per::Reader in(bytes);
///     const bool extended = in.flag("extension bit");
///     const auto delta = in.integer("latitudeDelta", {-512, 511});
///     if (extended) in.skip_extensions("additions");
class Reader {
 public:
  explicit Reader(std::span<const std::uint8_t> bytes) : bytes_(bytes) {}

  /// The number of bits read so far.
  std::size_t position() const { return position_; }
  std::size_t remaining() const { return bytes_.size() * 8 - position_; }

  void skip(std::string_view field, std::size_t bit_count);
  /// Up to 64 bits, as an unsigned number.
  std::uint64_t bits(std::string_view field, std::size_t count);
  bool flag(std::string_view field) { return bits(field, 1) != 0; }
  std::int64_t integer(std::string_view field, Range range);

  /// The index of one of `count` values, or of a CHOICE's alternative.
  std::size_t enumeration(std::string_view field, std::size_t count);
  /// The same for a list that ends in "...". Values added after the first `root_count` continue the numbering.
  std::size_t extensible_enumeration(std::string_view field, std::size_t root_count);

  /// An unconstrained length, up to max_length.
  std::size_t length(std::string_view field);
  /// A length and that many octets: an OCTET STRING, or an open type.
  std::vector<std::uint8_t> octets(std::string_view field);
  /// A "normally small" number.
  std::uint32_t small_number(std::string_view field);
  /// The arcs of a RELATIVE-OID.
  std::vector<std::uint32_t> relative_oid(std::string_view field);

  /// The extension additions of a SEQUENCE, each still encoded. An absent one is empty.
  std::vector<std::vector<std::uint8_t>> extensions(std::string_view field);
  void skip_extensions(std::string_view field) { extensions(field); }

 private:
  void require(std::string_view field, std::size_t bit_count) const;

  std::span<const std::uint8_t> bytes_;
  std::size_t position_ = 0;
};

}  // namespace ecall::per
