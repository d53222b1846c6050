// Evidence as a capture.
#include <map>
#include <utility>

#include "ecall/audio/capture/datagram.h"
#include "ecall/lab/network/pcap_file.h"
#include "ecall/lab/rig/evidence.h"

namespace ecall::lab::rig {
namespace {

using audio::capture::Flow;
using network::big_endian;

constexpr std::uint8_t tcp = 6;
constexpr std::uint8_t udp = 17;

/// What was TLS is plain here, so Wireshark must not see the port of TLS.
audio::capture::Endpoint endpoint_of(const sip::Endpoint& endpoint, sip::Transport transport) {
  const std::string host = endpoint.host();
  const bool moved = transport == sip::Transport::tls && endpoint.port() == 5061;
  return {moved ? std::uint16_t{5060} : endpoint.port(),
          audio::capture::parse_address(host.substr(0, host.find('%'))).value_or(audio::capture::Address{})};
}

/// Fills in the field at `at` (RFC 1071).
std::string with_checksum(std::string bytes, std::size_t at, const std::string& pseudo_header = "") {
  std::uint32_t sum = 0;
  for (bool high = true; const char byte : pseudo_header + bytes)
    sum += static_cast<std::uint8_t>(byte) * (std::exchange(high, !high) ? 256U : 1U);
  while (sum > 0xFFFF) sum = (sum & 0xFFFFU) + (sum >> 16U);
  return bytes.replace(at, 2, big_endian(sum == 0xFFFF ? sum : ~sum, 2));
}

class PacketWriter {
 public:
  std::string write(const sip::Tapped& packet) {
    Flow flow{endpoint_of(packet.local, packet.transport), endpoint_of(packet.remote, packet.transport)};
    if (!packet.sent) std::swap(flow.from, flow.to);
    const bool ipv4 = packet.remote.address()->sa_family == AF_INET;
    const std::ptrdiff_t skipped = ipv4 ? 12 : 0;
    const std::string addresses = std::string(flow.from.address.begin() + skipped, flow.from.address.end()) +
                                  std::string(flow.to.address.begin() + skipped, flow.to.address.end());
    const std::uint8_t protocol = packet.transport == sip::Transport::udp ? udp : tcp;
    std::string segment = header_of(protocol, flow, packet.bytes.size()) + packet.bytes;
    segment = with_checksum(segment, protocol == udp ? 6 : 16,
                            addresses + big_endian(protocol, 2) + big_endian(segment.size(), 2));

    constexpr unsigned hops = 64;
    if (!ipv4) {
      return big_endian(0x60000000) + big_endian(segment.size(), 2) + big_endian(protocol, 1) + big_endian(hops, 1) +
             addresses + segment;
    }
    return with_checksum(big_endian(0x4500, 2) + big_endian(20 + segment.size(), 2) + big_endian(0x4000) +
                             big_endian(hops, 1) + big_endian(protocol, 1) + big_endian(0, 2) + addresses,
                         10) +
           segment;
  }

 private:
  std::string header_of(std::uint8_t protocol, const Flow& flow, std::size_t size) {
    const std::string ports = big_endian(flow.from.port, 2) + big_endian(flow.to.port, 2);
    if (protocol == udp) return ports + big_endian(8 + size, 2) + big_endian(0, 2);
    constexpr unsigned push_and_ack = 0x5018;
    const std::size_t before = std::exchange(sent_[flow], sent_[flow] + size);
    return ports + big_endian(1 + before) + big_endian(1 + sent_[{flow.to, flow.from}]) + big_endian(push_and_ack, 2) +
           big_endian(0xFFFF, 2) + big_endian(0);
  }

  std::map<Flow, std::size_t> sent_;
};

}  // namespace

std::string to_pcap(const Evidence& evidence) {
  constexpr std::uint32_t raw_ip = 101;
  const auto began = evidence.timeline.began.value_or(std::chrono::sys_seconds{}).time_since_epoch();
  PacketWriter writer;
  std::string file = network::pcap_header(raw_ip);
  for (const auto& [at, packet] : evidence.packets) file += network::pcap_record(began + at, writer.write(packet));
  return file;
}

}  // namespace ecall::lab::rig
