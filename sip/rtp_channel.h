// The sockets of a call's RTP and RTCP: where packets go, whose are heard, and their protection.
#pragma once

#include <functional>
#include <future>

#include "ecall/sip/media.h"
#include "ecall/sip/rtcp.h"
#include "ecall/sip/srtp.h"

namespace ecall::sip {

class RtpChannel {
 public:
  /// Opens an even port and the next one (RFC 3550, section 11). Throws SipError.
  RtpChannel(const std::string& host, PortRange ports);

  std::uint16_t port() const { return port_; }
  void set_tap(PacketTap tap) { tap_ = std::move(tap); }

  /// Follows a description of the peer's.
  void aim(const Session& peer);

  /// With no key of the peer's yet, nothing is heard. Throws SipError.
  void secure(const SrtpKey& ours, const std::optional<SrtpKey>& peers);
  void leave_unsecured();

  /// Once a frame. `take` says whether it knows the payload type, which a packet needs to latch the peer's address.
  /// False if more may be waiting.
  bool receive(int clock_rate, const std::function<bool(const audio::rtp::Packet&)>& take);

  /// Once a frame, also when the peer takes no audio.
  void send(const audio::rtp::Packet& packet);

 private:
  bool hears(const Endpoint& source) const;
  void latch(const Endpoint& source);
  void receive_rtcp();
  std::span<const std::uint8_t> open(UdpSocket::Datagram& datagram, Srtp::Kind kind);
  void show(bool sent, Srtp::Kind kind, const Endpoint& peer, std::span<const std::uint8_t> packet) const;
  const std::optional<UdpSocket>& socket_of(Srtp::Kind kind) const { return kind == Srtp::Kind::rtp ? rtp_ : rtcp_; }
  void transmit(std::vector<std::uint8_t> packet, Srtp::Kind kind, const Endpoint& to);

  std::uint16_t port_ = 0;
  std::optional<UdpSocket> rtp_;
  std::optional<UdpSocket> rtcp_;
  std::optional<Srtp> inbound_;
  std::optional<Srtp> outbound_;
  RtcpReporter reporter_;
  PacketTap tap_;

  Session peer_;
  std::optional<Endpoint> signalled_;
  std::future<std::optional<Endpoint>> lookup_;
  std::optional<Endpoint> latched_;
  std::optional<Endpoint> former_;  ///< latched before the peer moved, whose last packets are still on their way
  std::optional<Endpoint> latched_rtcp_;

  std::int64_t frames_read_ = 0;
  std::int64_t latched_heard_at_ = 0;
  std::int64_t frames_sent_ = 0;
};

}  // namespace ecall::sip
