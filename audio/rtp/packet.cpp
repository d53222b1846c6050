#include "ecall/audio/rtp/packet.h"

namespace ecall::audio::rtp {
namespace {

constexpr std::size_t fixed_header_bytes = 12;
constexpr std::uint8_t version_2 = 0x80;
constexpr std::uint8_t padding_bit = 0x20;
constexpr std::uint8_t extension_bit = 0x10;
constexpr std::uint8_t marker_bit = 0x80;

/// RFC 5761, 4.
constexpr bool is_rtcp_type(std::uint8_t second_byte) { return second_byte >= 192 && second_byte <= 223; }

}  // namespace

std::optional<Header> parse_header(Bytes datagram) {
  if (datagram.size() < fixed_header_bytes || (datagram[0] & 0xC0) != version_2 || is_rtcp_type(datagram[1])) {
    return std::nullopt;
  }
  return Header{.marker = (datagram[1] & marker_bit) != 0,
                .payload_type = datagram[1] & 0x7F,
                .sequence = number_at<std::uint16_t>(datagram, 2),
                .timestamp = number_at<std::uint32_t>(datagram, 4),
                .ssrc = number_at<std::uint32_t>(datagram, 8)};
}

std::optional<Packet> parse_packet(Bytes datagram) {
  const auto header = parse_header(datagram);
  if (!header) return std::nullopt;
  const std::size_t csrc_count = datagram[0] & 0x0FU;
  std::size_t start = fixed_header_bytes + 4 * csrc_count;
  if ((datagram[0] & extension_bit) != 0) {
    if (datagram.size() < start + 4) return std::nullopt;
    start += 4 + 4 * std::size_t{number_at<std::uint16_t>(datagram, start + 2)};
  }
  const std::size_t padding = (datagram[0] & padding_bit) != 0 ? datagram.back() : 0;
  if (datagram.size() < start + padding) return std::nullopt;
  return Packet{*header, datagram.subspan(start, datagram.size() - start - padding)};
}

std::vector<std::uint8_t> write_packet(const Packet& packet) {
  const auto& [header, payload] = packet;
  std::vector<std::uint8_t> bytes;
  bytes.reserve(fixed_header_bytes + payload.size());
  bytes.push_back(version_2);
  bytes.push_back(static_cast<std::uint8_t>((header.marker ? marker_bit : 0) | (header.payload_type & 0x7F)));
  append_number(bytes, header.sequence);
  append_number(bytes, header.timestamp);
  append_number(bytes, header.ssrc);
  bytes.insert(bytes.end(), payload.begin(), payload.end());
  return bytes;
}

}  // namespace ecall::audio::rtp
