// The MSD's channel code: CRC, scrambler and the turbo code of TS 25.212.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "ecall/modem/types.h"

namespace ecall::modem {

inline constexpr std::size_t payload_bits = std::size_t{payload_bytes} * 8;
inline constexpr std::size_t crc_bits = 28;
inline constexpr std::size_t block_bits = payload_bits + crc_bits;
inline constexpr std::size_t tail_steps = 3;
inline constexpr std::size_t stream_bits = block_bits + 4;

/// Payload and CRC, scrambled: one bit in each byte.
using Block = std::array<std::uint8_t, block_bits>;

/// The streams S, P1 and P2, one after the other: one bit in each byte.
using CodedBits = std::array<std::uint8_t, 3 * stream_bits>;

/// Where the turbo code's tail bit t[n] lies in CodedBits.
constexpr std::size_t tail_position(std::size_t n) { return n % 3 * stream_bits + block_bits + n / 3; }

inline constexpr Block scrambling_sequence = [] {
  constexpr unsigned first_bits = 0x8016;
  Block s{};
  for (std::size_t n = 0; n < 16; ++n) s[n] = (first_bits >> (15 - n)) & 1U;
  for (std::size_t n = 16; n < s.size(); ++n) s[n] = s[n - 11] ^ s[n - 13] ^ s[n - 14] ^ s[n - 16];
  return s;
}();

/// TS 25.212 4.2.3.2.3 for K = 1148: 20 rows of 58 columns, prime 59, root 2.
inline constexpr auto turbo_interleaver = [] {
  constexpr std::array<std::size_t, 20> rows{19, 9, 14, 4, 0, 2, 5, 7, 12, 18, 10, 8, 13, 17, 3, 1, 16, 6, 15, 11};
  constexpr std::array<std::size_t, 20> primes{1,  7,  11, 13, 17, 19, 23, 31, 37, 41,
                                               43, 47, 53, 59, 61, 67, 71, 73, 79, 83};
  constexpr std::size_t columns = 58;
  std::array<std::size_t, columns> powers{1};
  for (std::size_t j = 1; j < columns; ++j) powers[j] = powers[j - 1] * 2 % (columns + 1);

  std::array<std::uint16_t, block_bits> order{};
  std::size_t count = 0;
  for (std::size_t j = 0; j < columns; ++j) {
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::size_t from = columns * rows[i] + powers[j * primes[i] % columns] - 1;
      if (from < block_bits) order[count++] = static_cast<std::uint16_t>(from);
    }
  }
  return order;
}();

/// One step of a constituent encoder. A state is its cells d1 d2 d3, with d1 as the high bit.
struct Transition {
  unsigned next;
  unsigned parity;
};

inline constexpr unsigned trellis_states = 8;

constexpr unsigned feedback(unsigned state) { return ((state >> 1U) ^ state) & 1U; }

constexpr Transition transition(unsigned state, unsigned input) {
  const unsigned fed = input ^ feedback(state);
  return {(fed << 2U) | (state >> 1U), (fed ^ (state >> 2U) ^ state) & 1U};
}

std::uint32_t crc(const Payload& payload);

Block to_block(const Payload& payload);

/// The payload in `block`, whether or not its CRC is right.
Payload payload_of(const Block& block);

CodedBits turbo_encode(const Block& block);

}  // namespace ecall::modem
