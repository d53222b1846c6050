#include "ecall/sip/media.h"

#include <openssl/rand.h>

#include <algorithm>

#include "ecall/base/pcm.h"
#include "ecall/sip/rtp_channel.h"

namespace ecall::sip {
namespace {

namespace rtp = audio::rtp;

constexpr auto frame_length = static_cast<std::int64_t>(audio::link_frame_samples);

template <typename Value>
Value unguessable() {
  Value value{};
  if (RAND_bytes(reinterpret_cast<unsigned char*>(&value), sizeof(value)) != 1)
    throw SipError("the system gives no random numbers");
  return value;
}

}  // namespace

Media::Media(const std::string& host, PortRange ports)
    : channel_(std::make_unique<RtpChannel>(host, ports)), key_(unguessable<decltype(key_)>()) {
  const auto [sequence, timestamp, ssrc] = unguessable<std::array<std::uint32_t, 3>>();
  // An SRTP receiver that misses the packets before a wrap can read none after it.
  header_ = {
      .marker = true, .sequence = static_cast<std::uint16_t>(sequence % 0x8000), .timestamp = timestamp, .ssrc = ssrc};
}

Media::Media(Media&& other) noexcept = default;
Media& Media::operator=(Media&& other) noexcept = default;
Media::~Media() = default;

std::uint16_t Media::port() const { return channel_->port(); }
void Media::set_tap(PacketTap tap) { channel_->set_tap(std::move(tap)); }

void Media::expect(const Session& offer) {
  for (const OfferedFormat& format : offer.formats) formats_[format.payload_type] = format.format;
  if (offer.key) channel_->secure({key_, 1, offer.key->short_mac}, std::nullopt);
}

void Media::start(const Session& peer, std::span<const OfferedFormat> offered) {
  for (const auto& [rate, type] : peer.telephone_events) formats_.erase(type);
  for (const OfferedFormat& format : peer.formats) formats_[format.payload_type] = format.format;
  for (const OfferedFormat& format : offered) formats_[format.payload_type] = format.format;
  peer.key ? channel_->secure({key_, 1, peer.key->short_mac}, peer.key) : channel_->leave_unsecured();
  channel_->aim(peer);
  on_hold_ = !peer.sends || !peer.receives;
  frames_without_packet_ = 0;
  bandwidth_kbps_ = peer.bandwidth_kbps;
  start_sending(peer.formats.front());
}

int Media::bit_rate() const {
  constexpr int opus_bit_rate = 24000;
  const codecs::Codec codec = sending_->format.codec;
  if (rtp::is_amr(codec)) return amr_bit_rate(codec, best_amr_mode(*sending_, bandwidth_kbps_, requested_mode_));
  return codec == codecs::Codec::opus ? opus_bit_rate : 0;
}

void Media::start_sending(const OfferedFormat& format) {
  const bool unchanged = sending_ && sending_->format == format.format;
  sending_ = format;
  header_.payload_type = format.payload_type;
  if (unchanged) return encoder_->change_bit_rate(bit_rate());
  requested_mode_ = no_mode_request;
  const codecs::Codec codec = format.format.codec;
  encoder_ = codecs::make_encoder({.codec = codec, .bit_rate = bit_rate(), .dtx = false});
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

bool Media::take(const rtp::Packet& packet) {
  frames_without_packet_ = 0;
  const auto format = formats_.find(packet.header.payload_type);
  if (format == formats_.end()) return false;
  const std::int64_t end_before = playout_.end();
  playout_.push(packet, format->second, position_ + jitter_delay);
  if (playout_.end() == end_before) return true;  // overtaken or malformed, so it says nothing new
  const std::int64_t lead = playout_.end() - position_;
  least_lead_ = std::min(lead, least_lead_.value_or(lead));

  // The mode request leads the payload in both packings (RFC 4867, 4.3.1).
  if (sending_ && rtp::is_amr(format->second.codec) && format->second.codec == sending_->format.codec &&
      std::exchange(requested_mode_, packet.payload.front() >> 4) != packet.payload.front() >> 4)
    encoder_->change_bit_rate(bit_rate());
  return true;
}

void Media::pull() {
  constexpr int loudest_quiet = 200;
  pulled_.clear();
  playout_.pull(audio::link_frame_samples, pulled_);
  position_ += frame_length;
  const bool quiet = std::ranges::all_of(pulled_, [](int sample) { return std::abs(sample) <= loudest_quiet; });
  quiet_frames_ = quiet ? quiet_frames_ + 1 : 0;
}

/// Only a lead that every packet of half a second had is a delay, and no jitter.
void Media::measure_delay() {
  constexpr int window = 25;
  constexpr std::int64_t least_worth_cutting = 4;
  if (++window_frames_ < window) return;
  window_frames_ = 0;
  const std::int64_t excess = (std::exchange(least_lead_, {}).value_or(0) - jitter_delay) / frame_length - 1;
  if (excess >= least_worth_cutting || frames_to_cut_ > 0) frames_to_cut_ = std::max<std::int64_t>(excess, 0);
}

void Media::read(std::span<std::int16_t, audio::link_frame_samples> heard) {
  constexpr std::int64_t longest_pause_in_a_signal = 10;
  frames_without_packet_ = on_hold_ ? 0 : frames_without_packet_ + 1;
  socket_empty_ = channel_->receive(sending_ ? rtp::clock_rate(sending_->format.codec) : audio::telephone_rate,
                                    [this](const rtp::Packet& packet) { return take(packet); });
  measure_delay();
  for (pull(); frames_to_cut_ > 0 && quiet_frames_ > longest_pause_in_a_signal; pull()) {
    --frames_to_cut_;
    if (least_lead_) *least_lead_ -= frame_length;
  }
  std::ranges::copy(pulled_, heard.begin());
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
  channel_->send({header_, rtp::pack(sending_->format, encoded)});
  header_.marker = false;
  ++header_.sequence;
  header_.timestamp += static_cast<std::uint32_t>(rtp::clock_rate(sending_->format.codec) / frames_per_second);
}

}  // namespace ecall::sip
