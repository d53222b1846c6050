// A call's audio over RTP. The host reads and writes a frame every 20 ms of its own clock. Packets wait a fixed time in
// which to get in order. Nothing is ever stretched, since the modem lives on its timing: the delay that a stall of the
// network leaves is cut out of a pause.
#pragma once

#include <memory>
#include <optional>

#include "ecall/audio/link.h"
#include "ecall/audio/rtp/playout.h"
#include "ecall/sip/sdp.h"
#include "ecall/sip/tap.h"

namespace ecall::sip {

class RtpChannel;

/// Both 0 for any ports.
struct PortRange {
  std::uint16_t low = 0;
  std::uint16_t high = 0;
};

/// Any one thread at a time may use it.
class Media {
 public:
  /// In samples: 100 ms.
  static constexpr std::int64_t jitter_delay = 800;

  /// Opens an even port on `host`, and the next for RTCP. Throws SipError.
  explicit Media(const std::string& host, PortRange ports = {});
  Media(Media&& other) noexcept;
  Media& operator=(Media&& other) noexcept;
  ~Media();

  std::uint16_t port() const;
  void set_tap(PacketTap tap);

  /// Our master key, for a peer that has one too.
  const std::array<std::uint8_t, 30>& key() const { return key_; }

  /// Listens for what we offer, which may come before any answer (RFC 3264, 5.1).
  void expect(const Session& offer);

  /// Takes the result of an offer and answer. If we made the offer, the peer sends with the types of `offered`.
  void start(const Session& peer, std::span<const OfferedFormat> offered = {});

  void read(std::span<std::int16_t, audio::link_frame_samples> heard);
  void write(std::span<const std::int16_t, audio::link_frame_samples> sent);

  /// For a host that is behind its clock: the audio that waits is then no delay of the network's.
  void note_late_read() { least_lead_ = frames_to_cut_ = 0; }

  /// Whether the last read left audio that has arrived.
  bool has_more() const { return !socket_empty_ || playout_.end() > position_; }

  /// Empty until start().
  std::optional<audio::rtp::PayloadFormat> format() const;

  /// How many frames have been read since the last RTP packet of any type, or the last start(). A hold does not count.
  std::int64_t frames_without_packet() const { return frames_without_packet_; }
  void restart_timeout() { frames_without_packet_ = 0; }

 private:
  bool take(const audio::rtp::Packet& packet);
  void pull();
  void measure_delay();
  int bit_rate() const;
  void start_sending(const OfferedFormat& format);
  void send(std::span<const std::int16_t> frame);

  std::unique_ptr<RtpChannel> channel_;
  std::array<std::uint8_t, 30> key_{};

  std::map<int, audio::rtp::PayloadFormat> formats_;
  audio::rtp::Playout playout_;
  std::int64_t position_ = 0;
  std::int64_t frames_without_packet_ = 0;
  bool on_hold_ = false;
  bool socket_empty_ = true;
  std::vector<std::int16_t> pulled_;

  std::optional<std::int64_t> least_lead_;  ///< by which a packet came before its time, in this window
  int window_frames_ = 0;
  std::int64_t frames_to_cut_ = 0;
  std::int64_t quiet_frames_ = 0;

  std::optional<OfferedFormat> sending_;
  int bandwidth_kbps_ = 0;
  int requested_mode_ = no_mode_request;
  std::unique_ptr<codecs::Encoder> encoder_;
  std::optional<codecs::Resampler> upsampler_;
  std::vector<float> wideband_;
  audio::rtp::Header header_;
};

}  // namespace ecall::sip
