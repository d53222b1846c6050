#include "ecall/audio/capture/dissector.h"

#include <arpa/inet.h>

#include <algorithm>

namespace ecall::audio::capture {
namespace {

constexpr std::array<std::uint8_t, 12> ipv4_prefix{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF};

std::uint16_t word_at(Bytes bytes, std::size_t offset) { return rtp::number_at<std::uint16_t>(bytes, offset); }

/// From 4 bytes or 16.
Address address_of(Bytes bytes) {
  Address address{};
  std::ranges::copy(ipv4_prefix, address.begin());
  std::ranges::copy_backward(bytes, address.end());
  return address;
}

std::string endpoint_text(const Endpoint& endpoint) {
  const bool v4 = std::equal(ipv4_prefix.begin(), ipv4_prefix.end(), endpoint.address.begin());
  std::array<char, INET6_ADDRSTRLEN> text{};
  inet_ntop(v4 ? AF_INET : AF_INET6, &endpoint.address[v4 ? ipv4_prefix.size() : 0], text.data(), text.size());
  const std::string address = text.data();
  return (v4 ? address : "[" + address + "]") + ":" + std::to_string(endpoint.port);
}

/// Empty unless the frame carries IP.
Bytes skip_link_layer(const LinkLayer& link, Bytes frame) {
  if (frame.size() < link.header_bytes) return {};
  Bytes rest = frame.subspan(link.header_bytes);
  if (!link.ether_type_at) return rest;
  std::uint16_t type = word_at(frame, *link.ether_type_at);
  for (; (type == 0x8100 || type == 0x88A8 || type == 0x9100) && rest.size() >= 4; rest = rest.subspan(4)) {
    type = word_at(rest, 2);  // behind a VLAN tag
  }
  return type == 0x0800 || type == 0x86DD ? rest : Bytes{};
}

}  // namespace

std::optional<Address> parse_address(const std::string& text) {
  Address bytes{};
  if (inet_pton(AF_INET, text.c_str(), bytes.data()) == 1) return address_of(Bytes(bytes).first(4));
  if (inet_pton(AF_INET6, text.c_str(), bytes.data()) == 1) return bytes;
  return std::nullopt;
}

std::string to_string(const Flow& flow) { return endpoint_text(flow.from) + " → " + endpoint_text(flow.to); }

struct Dissector::IpPacket {
  Flow flow;
  int protocol = 0;
  Bytes payload{};
  bool cut = false;
  std::uint32_t id = 0;
  std::size_t fragment_start = 0;
  bool more_fragments = false;

  /// Drops the link layer's padding. A size of 0 is left by a network card that splits TCP segments itself.
  void set_payload(Bytes rest, std::size_t size) {
    cut = size > rest.size();
    payload = cut || size == 0 ? rest : rest.first(size);
  }
};

std::optional<Dissector::IpPacket> Dissector::parse_ipv4(Bytes bytes) {
  const std::size_t header = std::size_t{4} * (bytes[0] & 15U);
  if (header < 20 || bytes.size() < header) return std::nullopt;
  IpPacket packet{.flow = {{0, address_of(bytes.subspan(12, 4))}, {0, address_of(bytes.subspan(16, 4))}},
                  .protocol = bytes[9],
                  .id = word_at(bytes, 4),
                  .fragment_start = std::size_t{8} * (word_at(bytes, 6) & 0x1FFFU),
                  .more_fragments = (bytes[6] & 0x20) != 0};
  packet.set_payload(bytes.subspan(header), std::max<std::size_t>(word_at(bytes, 2), header) - header);
  return packet;
}

std::optional<Dissector::IpPacket> Dissector::parse_ipv6(Bytes bytes) {
  constexpr std::size_t header = 40;
  if (bytes.size() < header) return std::nullopt;
  IpPacket packet{.flow = {{0, address_of(bytes.subspan(8, 16))}, {0, address_of(bytes.subspan(24, 16))}},
                  .protocol = bytes[6]};
  packet.set_payload(bytes.subspan(header), word_at(bytes, 4));
  constexpr std::array<int, 4> extensions{IPPROTO_HOPOPTS, IPPROTO_ROUTING, IPPROTO_DSTOPTS, IPPROTO_FRAGMENT};
  while (std::ranges::count(extensions, packet.protocol) > 0) {
    const Bytes rest = packet.payload;
    if (rest.size() < 8) return std::nullopt;
    std::size_t size = 8;
    if (packet.protocol == IPPROTO_FRAGMENT) {
      packet.id = rtp::number_at<std::uint32_t>(rest, 4);
      packet.fragment_start = word_at(rest, 2) & 0xFFF8U;
      packet.more_fragments = (rest[3] & 1) != 0;
    } else {
      size += std::size_t{8} * rest[1];
    }
    if (rest.size() < size) return std::nullopt;
    packet.protocol = rest[0];
    packet.payload = rest.subspan(size);
  }
  return packet;
}

std::optional<Datagram> Dissector::parse_transport(const IpPacket& packet) {
  const Bytes bytes = packet.payload;
  Datagram datagram{packet.flow, {}, packet.cut};
  if (packet.protocol == IPPROTO_UDP && bytes.size() >= 8) {
    datagram.payload = bytes.subspan(8);
  } else if (packet.protocol == IPPROTO_TCP && bytes.size() >= 20) {
    datagram.payload = bytes.subspan(std::min(bytes.size(), std::size_t{4} * (bytes[12] >> 4U)));
    datagram.tcp_sequence = rtp::number_at<std::uint32_t>(bytes, 4);
  } else {
    return std::nullopt;
  }
  datagram.flow.from.port = word_at(bytes, 0);
  datagram.flow.to.port = word_at(bytes, 2);
  return datagram;
}

// An INVITE that carries an MSD or offers many codecs rarely fits in one frame.
bool Dissector::reassemble(IpPacket& packet) {
  constexpr std::size_t max_unfinished = 64;
  constexpr std::size_t max_fragments = 64;
  constexpr std::size_t max_bytes = 65535;
  const std::size_t end = packet.fragment_start + packet.payload.size();
  if (packet.cut || end > max_bytes) return false;
  const std::pair key{packet.flow, packet.id};
  if (unfinished_.size() == max_unfinished && !unfinished_.contains(key)) unfinished_.clear();
  auto& [ends, bytes, size] = unfinished_[key];
  if (ends.size() == max_fragments) return false;
  ends[packet.fragment_start] = end;
  bytes.resize(std::max(bytes.size(), end));
  std::ranges::copy(packet.payload, std::span(bytes).subspan(packet.fragment_start).begin());
  if (!packet.more_fragments) size = end;

  std::size_t covered = 0;
  for (const auto& [from, to] : ends) covered = from <= covered ? std::max(covered, to) : covered;
  if (size != covered) return false;
  reassembled_ = std::move(bytes);
  packet.payload = Bytes(reassembled_).first(covered);
  unfinished_.erase(key);
  return true;
}

std::optional<Datagram> Dissector::dissect(Bytes frame) {
  const Bytes bytes = skip_link_layer(link_, frame);
  const int version = bytes.empty() ? 0 : bytes[0] >> 4;
  if (version != 4 && version != 6) return std::nullopt;
  auto packet = version == 4 ? parse_ipv4(bytes) : parse_ipv6(bytes);
  if (!packet) return std::nullopt;
  if ((packet->more_fragments || packet->fragment_start > 0) && !reassemble(*packet)) return std::nullopt;
  return parse_transport(*packet);
}

}  // namespace ecall::audio::capture
