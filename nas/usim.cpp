#include "ecall/nas/usim.h"

namespace ecall::nas {
namespace {

constexpr std::size_t sequence_octets = 6;
constexpr std::size_t mac_octets = 8;
constexpr std::size_t anonymity_key_start = 3;

}  // namespace

Block128 authentication_response(const Block128& key, const Block128& rand) {
  Block128 mixed{};
  for (std::size_t n = 0; n < mixed.size(); ++n) mixed[n] = key[n] ^ rand[n];
  return mixed;
}

std::array<std::uint8_t, 4> gsm_response(const Block128& key, const Block128& rand) {
  const Block128 response = authentication_response(key, rand);
  std::array<std::uint8_t, 4> folded{};
  for (std::size_t n = 0; n < response.size(); ++n) folded[n % folded.size()] ^= response[n];
  return folded;
}

Block128 make_autn(const Block128& key, const Block128& rand, std::uint64_t sequence, std::uint16_t amf) {
  const Block128 mixed = authentication_response(key, rand);
  const std::uint64_t sequence_and_amf = (sequence << 16U) | amf;
  Block128 autn{};
  for (std::size_t n = 0; n < mac_octets; ++n) {
    const auto octet = static_cast<std::uint8_t>(sequence_and_amf >> (8 * (mac_octets - 1 - n)));
    autn[n] = n < sequence_octets ? octet ^ mixed[anonymity_key_start + n] : octet;
    autn[mac_octets + n] = octet ^ mixed[n];
  }
  return autn;
}

bool autn_is_genuine(const Block128& key, const Block128& rand, const Block128& autn) {
  const Block128 mixed = authentication_response(key, rand);
  std::uint64_t sequence = 0;
  for (std::size_t n = 0; n < sequence_octets; ++n)
    sequence = (sequence << 8U) | static_cast<std::uint8_t>(autn[n] ^ mixed[anonymity_key_start + n]);
  return autn == make_autn(key, rand, sequence,
                           static_cast<std::uint16_t>(autn[sequence_octets] * 256 + autn[sequence_octets + 1]));
}

}  // namespace ecall::nas
