// From the frames of a capture to the UDP and TCP payloads in them.
#pragma once

#include <array>
#include <compare>
#include <map>
#include <optional>
#include <string>

#include "ecall/audio/rtp/bytes.h"

namespace ecall::audio::capture {

using rtp::Bytes;

/// IPv4 addresses are mapped into IPv6 (RFC 4291, 2.5.5.2).
using Address = std::array<std::uint8_t, 16>;

std::optional<Address> parse_address(const std::string& text);

// NOLINTBEGIN(modernize-use-nullptr): clang-tidy 14 takes the 0 in a defaulted <=> for a pointer.
struct Endpoint {
  std::uint16_t port = 0;
  Address address{};

  friend auto operator<=>(const Endpoint&, const Endpoint&) = default;
};

struct Flow {
  Endpoint from;
  Endpoint to;

  friend auto operator<=>(const Flow&, const Flow&) = default;
};
// NOLINTEND(modernize-use-nullptr)

/// Such as "192.0.2.1:4000 → [2001:db8::1]:5004".
std::string to_string(const Flow& flow);

struct Datagram {
  Flow flow;
  Bytes payload;
  bool cut = false;                             ///< the capture has only the start of the payload
  std::optional<std::uint32_t> tcp_sequence{};  ///< empty for UDP
};

/// Where a link layer's header ends, and where it has an EtherType, if it has one.
struct LinkLayer {
  std::size_t header_bytes = 0;
  std::optional<std::size_t> ether_type_at{};
};

class Dissector {
 public:
  explicit Dissector(LinkLayer link) : link_(link) {}

  /// Empty for other protocols, and for IP fragments but the one that completes a datagram. The payload is valid as
  /// long as `frame`, and until the next call.
  std::optional<Datagram> dissect(Bytes frame);

 private:
  struct IpPacket;
  struct Fragments {
    std::map<std::size_t, std::size_t> ends;  ///< by start
    std::vector<std::uint8_t> bytes;
    std::optional<std::size_t> size;
  };

  static std::optional<IpPacket> parse_ipv4(Bytes bytes);
  static std::optional<IpPacket> parse_ipv6(Bytes bytes);
  static std::optional<Datagram> parse_transport(const IpPacket& packet);
  bool reassemble(IpPacket& packet);

  LinkLayer link_;
  std::map<std::pair<Flow, std::uint32_t>, Fragments> unfinished_;
  std::vector<std::uint8_t> reassembled_;
};

}  // namespace ecall::audio::capture
