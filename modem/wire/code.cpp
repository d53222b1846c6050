#include "ecall/modem/wire/code.h"

#include <algorithm>

namespace ecall::modem {
namespace {

unsigned payload_bit(const Payload& payload, std::size_t n) { return (unsigned{payload[n / 8]} >> (7 - n % 8)) & 1U; }

/// Runs constituent encoder 0 or 1, which fills its parity stream and its six tail bits.
void encode_parity(const Block& block, std::size_t encoder, CodedBits& coded) {
  unsigned state = 0;
  const auto step = [&state](unsigned input) {
    const Transition taken = transition(state, input);
    state = taken.next;
    return static_cast<std::uint8_t>(taken.parity);
  };
  for (std::size_t n = 0; n < block_bits; ++n) {
    coded[(encoder + 1) * stream_bits + n] = step(block[encoder == 0 ? n : turbo_interleaver[n]]);
  }
  for (std::size_t n = 0; n < tail_steps; ++n) {
    const std::size_t pair = 2 * (encoder * tail_steps + n);
    const unsigned input = feedback(state);
    coded[tail_position(pair)] = static_cast<std::uint8_t>(input);
    coded[tail_position(pair + 1)] = step(input);
  }
}

}  // namespace

std::uint32_t crc(const Payload& payload) {
  constexpr std::uint32_t generator = [] {
    std::uint32_t terms = 0;
    for (const unsigned power : {28U, 26U, 24U, 23U, 18U, 17U, 16U, 15U, 14U, 11U, 8U, 4U, 3U, 0U})
      terms |= 1U << power;
    return terms;
  }();
  std::uint32_t remainder = 0;
  for (std::size_t n = 0; n < payload_bits; ++n) {
    remainder = (remainder << 1U) ^ (payload_bit(payload, n) << crc_bits);
    remainder ^= generator * (remainder >> crc_bits);
  }
  return remainder;
}

Block to_block(const Payload& payload) {
  const std::uint32_t check = crc(payload);
  Block block{};
  for (std::size_t n = 0; n < block_bits; ++n) {
    const unsigned bit = n < payload_bits ? payload_bit(payload, n) : (check >> (block_bits - 1 - n)) & 1U;
    block[n] = static_cast<std::uint8_t>(bit ^ scrambling_sequence[n]);
  }
  return block;
}

Payload payload_of(const Block& block) {
  Payload payload{};
  for (std::size_t n = 0; n < payload_bits; ++n) {
    payload[n / 8] = static_cast<std::uint8_t>(2 * payload[n / 8] + (block[n] ^ scrambling_sequence[n]));
  }
  return payload;
}

CodedBits turbo_encode(const Block& block) {
  CodedBits coded{};
  std::ranges::copy(block, coded.begin());
  encode_parity(block, 0, coded);
  encode_parity(block, 1, coded);
  return coded;
}

}  // namespace ecall::modem
