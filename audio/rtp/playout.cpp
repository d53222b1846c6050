#include "ecall/audio/rtp/playout.h"

#include <algorithm>
#include <utility>

namespace ecall::audio::rtp {
namespace {

constexpr std::int64_t gap_step = telephone_rate / 50;
constexpr std::int64_t longest_concealment = telephone_rate;
constexpr std::int64_t fullest_time = 10 * telephone_rate;
constexpr std::size_t fullest_bytes = std::size_t{256} << 10U;

std::size_t memory_of(const Frame& frame) { return frame.bytes.size() + 128; }

/// These decoders make the noise of a pause when they are asked to conceal.
bool has_comfort_noise(codecs::Codec codec) { return is_amr(codec) || codec == codecs::Codec::opus; }

}  // namespace

void Playout::push(const Packet& packet, const PayloadFormat& format, std::int64_t due) {
  if (packet.payload.empty()) return;  // a keep-alive (RFC 6263)
  auto frames = unpack(format, packet.payload);
  if (frames.empty()) {
    ++malformed_;
    return;
  }
  const std::int64_t length = std::ssize(frames) * frames.front().length;
  std::int64_t position = scheduler_.place({packet.header, clock_rate(format.codec), length, due}, decoded_);
  if (position + length <= decoded_ || waiting_bytes_ > 2 * fullest_bytes) {
    ++late_;
    return;
  }
  for (auto& frame : frames) {
    const std::int64_t start = std::exchange(position, position + frame.length);
    if (position <= decoded_ || waiting_.contains(start)) continue;
    waiting_bytes_ += memory_of(frame);
    waiting_.emplace(start, Waiting{std::move(frame), format.codec, packet.header.sequence});
  }
}

bool Playout::full() const { return waiting_bytes_ > fullest_bytes || end() - decoded_ > fullest_time; }

void Playout::pull(std::size_t length, std::vector<std::int16_t>& out) {
  while (ready_.size() < length) {
    if (!waiting_.empty() && waiting_.begin()->first <= decoded_) {
      play_next_frame();
    } else {
      fill_gap();
    }
  }
  const auto rest = ready_.begin() + static_cast<std::ptrdiff_t>(length);
  out.insert(out.end(), ready_.begin(), rest);
  ready_.erase(ready_.begin(), rest);
}

void Playout::play_next_frame() {
  const auto node = waiting_.extract(waiting_.begin());
  const auto& [frame, codec, sequence] = node.mapped();
  waiting_bytes_ -= memory_of(frame);
  if (node.key() + frame.length <= decoded_) return;
  if (!decoder_ || codec != codec_) change_codec(codec);
  std::vector<std::int16_t> samples;
  if (!decoder_->decode(frame.bytes, samples)) {
    ++malformed_;
    return;
  }
  const auto overlap = static_cast<std::size_t>((decoded_ - node.key()) * oversampling());
  emit(std::span(samples).subspan(std::min(overlap, samples.size())));
  last_frame_end_ = decoded_;
  last_sequence_ = sequence;
}

void Playout::fill_gap() {
  const std::int64_t length = waiting_.empty() ? gap_step : std::min(gap_step, waiting_.begin()->first - decoded_);
  const bool pause = !waiting_.empty() && wrapped_step(last_sequence_, waiting_.begin()->second.sequence) == 1;
  std::vector<std::int16_t> samples;
  if (decoder_ && decoded_ - last_frame_end_ < longest_concealment && (!pause || has_comfort_noise(codec_))) {
    decoder_->conceal(samples);
  }
  samples.resize(static_cast<std::size_t>(length * oversampling()));
  emit(samples);
}

void Playout::change_codec(codecs::Codec codec) {
  if (resampler_) resampler_->flush(ready_);
  resampler_.reset();
  codec_ = codec;
  decoder_ = codecs::make_decoder(codec);
  if (oversampling() > 1)
    resampler_.emplace(codecs::sample_rate(codec), telephone_rate, codecs::Resampler::Filter::prompt);
}

void Playout::emit(std::span<const std::int16_t> samples) {
  decoded_ += std::ssize(samples) / oversampling();
  if (resampler_) return resampler_->process(samples, ready_);
  ready_.insert(ready_.end(), samples.begin(), samples.end());
}

}  // namespace ecall::audio::rtp
