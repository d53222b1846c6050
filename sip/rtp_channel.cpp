#include "ecall/sip/rtp_channel.h"

#include <fmt/core.h>

#include <atomic>
#include <thread>

namespace ecall::sip {
namespace {

constexpr int frames_per_second = 50;

/// On a thread of its own, so that a caller cannot make the other calls wait for a name server.
std::future<std::optional<Endpoint>> look_up_later(const std::string& host, std::uint16_t port) {
  constexpr int most_at_once = 16;
  static std::atomic<int> running = 0;
  if (running >= most_at_once) return {};
  ++running;
  std::promise<std::optional<Endpoint>> promise;
  auto result = promise.get_future();
  std::thread([host, port, promise = std::move(promise)]() mutable {
    try {
      promise.set_value(Endpoint::resolve(host, port));
    } catch (const SipError&) {
      promise.set_value(std::nullopt);
    }
    --running;
  }).detach();
  return result;
}

}  // namespace

RtpChannel::RtpChannel(const std::string& host, PortRange ports) {
  constexpr int tries_of_any_port = 64;
  static std::atomic<unsigned> turn = 0;  // so that a port rests before its next call
  const Endpoint local = Endpoint::resolve(host, 0);
  const bool any = ports.high == 0;
  const int lowest = ports.low + ports.low % 2;
  const int pairs = any ? tries_of_any_port : (ports.high - lowest + 1) / 2;
  for (int tries = 0; tries < pairs; ++tries) {
    const unsigned wanted = any ? 0 : static_cast<unsigned>(lowest) + 2 * (turn++ % static_cast<unsigned>(pairs));
    rtp_ = UdpSocket::unless_taken(local.with_port(static_cast<std::uint16_t>(wanted)));
    if (!rtp_) continue;
    const std::uint16_t given = rtp_->local().port();
    rtcp_ = UdpSocket::unless_taken(local.with_port(given ^ 1U));
    if (!rtcp_) continue;
    if (given % 2 != 0) rtp_.swap(rtcp_);
    port_ = given & 0xFFFEU;
    return;
  }
  throw SipError("no pair of ports is free for RTP and RTCP" +
                 (any ? "" : fmt::format(" from {} to {}", ports.low, ports.high)));
}

void RtpChannel::aim(const Session& peer) {
  if (peer.host != peer_.host || peer.port != peer_.port) {
    signalled_ = Endpoint::numeric(peer.host, peer.port);
    lookup_ = signalled_ ? decltype(lookup_){} : look_up_later(peer.host, peer.port);
    if (signalled_ && signalled_->is_wildcard()) signalled_.reset();
    if (peer_.port != 0) former_ = std::exchange(latched_, {});
    latched_rtcp_.reset();
  }
  peer_ = peer;
}

void RtpChannel::secure(const SrtpKey& ours, const std::optional<SrtpKey>& peers) {
  // A key that stays keeps its count of the sequence number's wraps.
  if (!outbound_ || outbound_->key() != ours) outbound_.emplace(ours, Srtp::Way::out);
  if (peers && (!inbound_ || inbound_->key() != *peers)) inbound_.emplace(*peers, Srtp::Way::in);
}

void RtpChannel::leave_unsecured() {
  inbound_.reset();
  outbound_.reset();
}

/// A network may move its sending to another machine, and not say so. That is heard, but never sent to.
bool RtpChannel::hears(const Endpoint& source) const {
  constexpr int pause_frames = 10;
  return !latched_ || source == latched_ || source == signalled_ || frames_read_ - latched_heard_at_ > pause_frames;
}

/// Symmetric RTP (RFC 4961): behind a NAT, the address in the description is of no use.
void RtpChannel::latch(const Endpoint& source) {
  const bool straggler = source == former_ && frames_read_ - latched_heard_at_ < frames_per_second;
  if (source == signalled_ || (!latched_ && !straggler && peer_.port != 0)) latched_ = source;
  if (source == latched_) latched_heard_at_ = frames_read_;
}

bool RtpChannel::receive(int clock_rate, const std::function<bool(const audio::rtp::Packet&)>& take) {
  constexpr int most_batches = 8;  // a flood on one call must not starve the others
  constexpr int frames_per_rtcp_read = 10;
  if (++frames_read_ % frames_per_rtcp_read == 0) receive_rtcp();
  UdpSocket::Batch batch;
  for (int count = 0; count < most_batches; ++count) {
    const auto datagrams = rtp_->receive_batch(batch);
    for (UdpSocket::Datagram& datagram : datagrams) {
      if (!hears(datagram.from) || (outbound_ && !inbound_)) continue;
      const auto packet = audio::rtp::parse_packet(open(datagram, Srtp::Kind::rtp));
      if (!packet) continue;
      reporter_.count_received(packet->header,
                               static_cast<std::uint32_t>(frames_read_ * clock_rate / frames_per_second));
      if (take(*packet)) latch(datagram.from);
    }
    if (datagrams.size() < batch.size()) return true;
  }
  return false;
}

void RtpChannel::receive_rtcp() {
  UdpSocket::Batch batch;
  for (UdpSocket::Datagram& datagram : rtcp_->receive_batch(batch)) {
    const bool from_peer = latched_ && datagram.from.with_port(0) == latched_->with_port(0);
    if (from_peer && reporter_.hear(open(datagram, Srtp::Kind::rtcp)) && !latched_rtcp_) latched_rtcp_ = datagram.from;
  }
}

std::span<const std::uint8_t> RtpChannel::open(UdpSocket::Datagram& datagram, Srtp::Kind kind) {
  const auto whole = std::span(datagram.bytes).first(datagram.size);
  const std::span<const std::uint8_t> packet = inbound_ ? inbound_->unprotect(whole, kind) : whole;
  show(false, kind, datagram.from, packet);
  return packet;
}

void RtpChannel::show(bool sent, Srtp::Kind kind, const Endpoint& peer, std::span<const std::uint8_t> packet) const {
  const auto& socket = socket_of(kind);
  if (tap_ && socket) tap_({sent, false, Transport::udp, socket->local(), peer, {packet.begin(), packet.end()}});
}

void RtpChannel::send(const audio::rtp::Packet& packet) {
  constexpr int frames_per_report = 5 * frames_per_second;
  if (lookup_.valid() && lookup_.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
    signalled_ = lookup_.get();
  const std::optional<Endpoint>& to = latched_ ? latched_ : signalled_;
  if (!to) return;
  if (peer_.receives) {
    transmit(audio::rtp::write_packet(packet), Srtp::Kind::rtp, *to);
    reporter_.count_sent(packet);
  }
  const std::uint16_t rtcp_port = peer_.rtcp_port.value_or(peer_.port + 1);
  if (++frames_sent_ % frames_per_report == frames_per_report / 2 && rtcp_port != 0)
    transmit(reporter_.report(packet.header.ssrc), Srtp::Kind::rtcp, latched_rtcp_.value_or(to->with_port(rtcp_port)));
}

void RtpChannel::transmit(std::vector<std::uint8_t> packet, Srtp::Kind kind, const Endpoint& to) {
  show(true, kind, to, packet);
  if (const auto& socket = socket_of(kind); socket && (!outbound_ || outbound_->protect(packet, kind)))
    socket->send(packet, to);
}

}  // namespace ecall::sip
