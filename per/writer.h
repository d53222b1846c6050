#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "ecall/per/types.h"

namespace ecall::per {

/// Writes unaligned PER, with a call for each of Reader's. A value that does not fit its field throws Error.
class Writer {
 public:
  /// The number of bits written so far.
  std::size_t position() const { return position_; }
  /// What has been written, filled with zero bits to a whole byte.
  const std::vector<std::uint8_t>& bytes() const { return bytes_; }

  /// The low `count` bits of `value`, up to 64.
  void bits(std::uint64_t value, std::size_t count);
  void flag(bool value);
  void integer(std::string_view field, std::int64_t value, Range range);
  void enumeration(std::string_view field, std::size_t index, std::size_t count);
  void extensible_enumeration(std::string_view field, std::size_t index, std::size_t root_count);
  void length(std::string_view field, std::size_t value);
  void octets(std::string_view field, std::span<const std::uint8_t> content);
  void small_number(std::uint32_t value);
  void relative_oid(std::string_view field, std::span<const std::uint32_t> arcs);
  /// One or more extension additions, each already encoded. An empty one is sent as absent.
  void extensions(std::string_view field, std::span<const std::vector<std::uint8_t>> additions);

 private:
  std::vector<std::uint8_t> bytes_;
  std::size_t position_ = 0;
};

}  // namespace ecall::per
