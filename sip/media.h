// A call's audio over RTP. The host reads and writes a frame every 20 ms of its own clock. Packets wait a fixed time in
// which to get in order, and nothing is ever stretched, since the modem lives on its timing.
#pragma once

#include <memory>
#include <optional>

#include "ecall/audio/link.h"
#include "ecall/audio/rtp/playout.h"
#include "ecall/sip/sdp.h"
#include "ecall/sip/udp_socket.h"

namespace ecall::sip {

class Media {
 public:
  /// In samples: 100 ms.
  static constexpr std::int64_t jitter_delay = 800;

  /// Opens an even port on `host`. Throws SipError.
  explicit Media(const std::string& host);

  std::uint16_t port() const { return socket_->local().port(); }

  /// Takes the result of an offer and answer. If we made the offer, the peer sends with the types of `offered`.
  void start(const Session& peer, std::span<const OfferedFormat> offered = {});

  void read(std::span<std::int16_t, audio::link_frame_samples> heard);
  void write(std::span<const std::int16_t, audio::link_frame_samples> sent);

  /// Empty until start().
  std::optional<audio::rtp::PayloadFormat> format() const;

  /// How many frames have been read since the last RTP packet of any type.
  std::int64_t frames_without_packet() const { return frames_without_packet_; }

 private:
  void start_sending(const OfferedFormat& format);
  void send(std::span<const std::int16_t> frame);

  std::unique_ptr<UdpSocket> socket_;

  std::map<int, audio::rtp::PayloadFormat> formats_;
  audio::rtp::Playout playout_;
  std::int64_t position_ = 0;
  std::int64_t frames_without_packet_ = 0;
  std::vector<std::int16_t> pulled_;

  std::optional<Endpoint> peer_;
  std::optional<OfferedFormat> sending_;
  std::unique_ptr<codecs::Encoder> encoder_;
  std::optional<codecs::Resampler> upsampler_;
  std::vector<float> wideband_;
  audio::rtp::Header header_;
};

}  // namespace ecall::sip
