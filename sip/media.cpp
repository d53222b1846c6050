#include "ecall/sip/media.h"

#include <algorithm>
#include <random>

#include "ecall/base/pcm.h"

namespace ecall::sip {
namespace {

namespace rtp = audio::rtp;

int bit_rate_for(const OfferedFormat& offered) {
  constexpr int opus_bit_rate = 24000;
  const auto best_of = [&offered](const auto& rates) {
    return offered.amr_modes.empty() ? rates.back()
                                     : rates.at(static_cast<std::size_t>(std::ranges::max(offered.amr_modes)));
  };
  if (offered.format.codec == codecs::Codec::amr_nb) return best_of(codecs::amr_nb_bit_rates);
  if (offered.format.codec == codecs::Codec::amr_wb) return best_of(codecs::amr_wb_bit_rates);
  return offered.format.codec == codecs::Codec::opus ? opus_bit_rate : 0;
}

}  // namespace

Media::Media(const std::string& host) {
  // RTP's port is even (RFC 3550, section 11), and the system gives any.
  constexpr int most_tries = 64;
  const Endpoint local = Endpoint::resolve(host, 0);
  for (int tries = 0; tries < most_tries && (!socket_ || port() % 2 != 0); ++tries)
    socket_ = std::make_unique<UdpSocket>(local);
  std::random_device random;
  header_ = {.marker = true, .sequence = static_cast<std::uint16_t>(random()), .timestamp = random(), .ssrc = random()};
}

void Media::start(const Session& peer, std::span<const OfferedFormat> offered) {
  for (const OfferedFormat& format : peer.formats) formats_[format.payload_type] = format.format;
  for (const OfferedFormat& format : offered) formats_[format.payload_type] = format.format;
  peer_ = peer.receives ? Endpoint::numeric(peer.host, peer.port) : std::nullopt;
  if (peer_ && peer_->is_wildcard()) peer_.reset();
  start_sending(peer.formats.front());
}

void Media::start_sending(const OfferedFormat& format) {
  const bool unchanged = sending_ && sending_->format == format.format && sending_->amr_modes == format.amr_modes;
  sending_ = format;
  header_.payload_type = format.payload_type;
  if (unchanged) return;
  const codecs::Codec codec = format.format.codec;
  encoder_ = codecs::make_encoder({.codec = codec, .bit_rate = bit_rate_for(format), .dtx = false});
  wideband_.clear();
  upsampler_.reset();
  if (codecs::sample_rate(codec) == audio::telephone_rate) return;
  // The resampler gives its samples in bursts. A head start of one burst keeps the packets evenly spaced.
  upsampler_.emplace(audio::telephone_rate, codecs::sample_rate(codec), codecs::Resampler::Filter::prompt);
  const std::array<float, audio::link_frame_samples> silence{};
  while (wideband_.empty()) upsampler_->process(silence, wideband_);
  upsampler_->process(silence, wideband_);
}

std::optional<rtp::PayloadFormat> Media::format() const {
  return sending_ ? std::optional(sending_->format) : std::nullopt;
}

void Media::read(std::span<std::int16_t, audio::link_frame_samples> heard) {
  constexpr int most_packets_per_frame = 32;  // a flood on one call must not starve the others
  std::array<std::uint8_t, 2048> buffer;
  ++frames_without_packet_;
  for (int count = 0; count < most_packets_per_frame; ++count) {
    const auto datagram = socket_->receive(buffer);
    if (!datagram) break;
    const std::optional<rtp::Packet> packet = rtp::parse_packet(*datagram);
    if (!packet) continue;
    frames_without_packet_ = 0;
    const auto format = formats_.find(packet->header.payload_type);
    if (format != formats_.end()) playout_.push(*packet, format->second, position_ + jitter_delay);
  }
  pulled_.clear();
  playout_.pull(heard.size(), pulled_);
  std::ranges::copy(pulled_, heard.begin());
  position_ += std::ssize(heard);
}

void Media::write(std::span<const std::int16_t, audio::link_frame_samples> sent) {
  if (!encoder_) return;
  if (!upsampler_) return send(sent);

  // Resampled pulses overshoot, and G.722 does not survive clipping.
  constexpr float headroom = 0.7F;
  std::array<float, audio::link_frame_samples> narrow{};
  std::ranges::transform(sent, narrow.begin(),
                         [](std::int16_t sample) { return headroom * static_cast<float>(sample); });
  upsampler_->process(narrow, wideband_);
  std::array<std::int16_t, 2 * audio::link_frame_samples> frame{};
  if (wideband_.size() < frame.size()) return;
  std::transform(wideband_.begin(), wideband_.begin() + std::ssize(frame), frame.begin(), base::saturate);
  wideband_.erase(wideband_.begin(), wideband_.begin() + std::ssize(frame));
  send(frame);
}

void Media::send(std::span<const std::int16_t> frame) {
  constexpr int frames_per_second = 50;
  const std::array encoded{encoder_->encode(frame)};
  if (peer_) socket_->send(rtp::write_packet({header_, rtp::pack(sending_->format, encoded)}), *peer_);
  header_.marker = false;
  ++header_.sequence;
  header_.timestamp += static_cast<std::uint32_t>(rtp::clock_rate(sending_->format.codec) / frames_per_second);
}

}  // namespace ecall::sip
