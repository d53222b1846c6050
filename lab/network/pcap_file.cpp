#include "ecall/lab/network/pcap_file.h"

namespace ecall::lab::network {

std::string big_endian(std::uint64_t value, unsigned octets) {
  std::string bytes;
  while (octets-- > 0) bytes.push_back(static_cast<char>(value >> (8 * octets)));
  return bytes;
}

std::string pcap_header(std::uint32_t link_type) {
  constexpr std::uint32_t magic = 0xA1B2C3D4;
  constexpr std::uint32_t version_2_4 = 0x00020004;
  constexpr std::uint32_t longest_packet = 262144;
  return big_endian(magic) + big_endian(version_2_4) + big_endian(0, 8) + big_endian(longest_packet) +
         big_endian(link_type);
}

std::string pcap_record(std::chrono::microseconds at, const std::string& packet) {
  const auto micros = static_cast<std::uint64_t>(at.count());
  return big_endian(micros / 1'000'000) + big_endian(micros % 1'000'000) + big_endian(packet.size()) +
         big_endian(packet.size()) + packet;
}

}  // namespace ecall::lab::network
