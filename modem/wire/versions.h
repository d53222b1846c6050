// The eight redundancy versions: the two-stage HS-DSCH rate matching of TS 25.212, then a block interleaver.
#pragma once

#include <array>
#include <cstdint>

#include "ecall/modem/wire/code.h"
#include "ecall/modem/wire/layout.h"

namespace ecall::modem {

inline constexpr std::size_t version_bits = std::size_t{version_symbols} * symbol_bits;

/// For each bit of a version, in the order of sending, its place in CodedBits.
using VersionMap = std::array<std::uint16_t, version_bits>;

namespace rate_matching {

/// Places in CodedBits, of which the first `size` are left.
struct Stream {
  std::array<std::uint16_t, stream_bits> places{};
  int size = 0;
};

constexpr Stream puncture(const Stream& in, int keep, int a, int r) {
  const int span = a * in.size;
  int error = ((in.size - r * span / 4 - 1) % span + span) % span + 1;
  Stream out;
  for (int n = 0; n < in.size; ++n) {
    error -= a * (in.size - keep);
    if (error <= 0) {
      error += span;
    } else {
      out.places[static_cast<std::size_t>(out.size++)] = in.places[static_cast<std::size_t>(n)];
    }
  }
  return out;
}

/// What `version` keeps of parity stream 1 or 2.
constexpr Stream parity(std::size_t stream, int version) {
  Stream all{{}, stream_bits};
  for (std::size_t n = 0; n < stream_bits; ++n) all.places[n] = static_cast<std::uint16_t>(stream * stream_bits + n);
  const int a = stream == 1 ? 2 : 1;
  return puncture(puncture(all, 1146, a, 0), version % 2 == 0 ? 114 : 690, a, version / 2);
}

/// The version's bits before the block interleaver.
constexpr VersionMap collect(int version) {
  const std::array<Stream, 2> interlaced{parity(2, version), parity(1, version)};
  const std::size_t systematic = version % 2 == 0 ? stream_bits : 0;
  const std::size_t unmixed = 2 * stream_bits - version_bits;
  VersionMap bits{};
  std::size_t s = 0;
  std::size_t q = 0;
  for (std::size_t n = 0; n < version_bits; ++n) {
    if (s < systematic && (n < unmixed || n % 2 == 0)) {
      bits[n] = static_cast<std::uint16_t>(s++);
    } else {
      bits[n] = interlaced[q % 2].places[q / 2];
      ++q;
    }
  }
  return bits;
}

}  // namespace rate_matching

constexpr VersionMap version_map(int version) {
  constexpr std::array<std::size_t, 30> columns{0, 20, 10, 5, 15, 25, 3,  13, 23, 8,  18, 28, 1,  11, 21,
                                                6, 16, 26, 4, 14, 24, 19, 9,  29, 12, 2,  7,  22, 27, 17};
  constexpr std::size_t rows = version_bits / columns.size();
  const VersionMap collected = rate_matching::collect(version);
  VersionMap sent{};
  for (std::size_t n = 0; n < version_bits; ++n) sent[n] = collected[n % rows * columns.size() + columns[n / rows]];
  return sent;
}

/// One constant for each version keeps every evaluation within the compilers' step limits.
template <int Version>
inline constexpr VersionMap version_map_of = version_map(Version);

inline constexpr std::array<const VersionMap*, version_count> version_maps{
    &version_map_of<0>, &version_map_of<1>, &version_map_of<2>, &version_map_of<3>,
    &version_map_of<4>, &version_map_of<5>, &version_map_of<6>, &version_map_of<7>};

/// Symbol `number` of a transmission, counted through all versions. Version 0 follows version 7.
constexpr int symbol_at(const CodedBits& coded, int number) {
  const VersionMap& map = *version_maps[static_cast<std::size_t>(number / version_symbols % version_count)];
  const auto first = static_cast<std::size_t>(number % version_symbols * symbol_bits);
  return 4 * coded[map[first]] + 2 * coded[map[first + 1]] + coded[map[first + 2]];
}

}  // namespace ecall::modem
