// RTP packets (RFC 3550, 5.1).
#pragma once

#include <optional>

#include "ecall/audio/rtp/bytes.h"

namespace ecall::audio::rtp {

struct Header {
  bool marker = false;
  int payload_type = 0;
  std::uint16_t sequence = 0;
  std::uint32_t timestamp = 0;
  std::uint32_t ssrc = 0;

  friend bool operator==(const Header&, const Header&) = default;
};

struct Packet {
  Header header;
  Bytes payload;  ///< a view of the datagram, without CSRCs, extension and padding
};

/// Needs only the first 12 bytes. Empty for what is not RTP, such as RTCP, STUN or DTLS on the same port.
std::optional<Header> parse_header(Bytes datagram);

/// Also empty if the packet's lengths do not fit the datagram.
std::optional<Packet> parse_packet(Bytes datagram);

std::vector<std::uint8_t> write_packet(const Packet& packet);

}  // namespace ecall::audio::rtp
