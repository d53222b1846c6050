#include "ecall/audio/device/playback.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ecall::audio {

Playback::Playback(const DeviceSettings& settings, std::size_t lanes)
    : card_(settings, Side::output),
      reserve_(settings.latency),
      gain_(static_cast<float>(std::pow(10, settings.output.level_db / 20) / 32768)),
      on_both_sides_(lanes == 1 && !settings.output.channel && card_.channels() == 2) {
  for (std::size_t lane = 0; lane < lanes; ++lane)
    resamplers_.emplace_back(telephone_rate, card_.rate(), codecs::Resampler::Filter::trimmable);
}

void Playback::play(LanesIn frames) {
  while (card_.lead() > reserve_) card_.pause();
  queue(frames);
}

void Playback::finish() {
  card_.expect_end();
  const Seconds end = card_.elapsed() + card_.lead() + 2 * reserve_;  // the card's buffer comes after ours
  while (card_.elapsed() < end) card_.pause();
}

void Playback::queue(LanesIn frames) {
  const std::size_t channels = card_.channels();
  interleaved_.clear();
  std::size_t lane = 0;
  for (const auto frame : frames) {
    std::array<float, link_frame_samples> scaled{};
    std::ranges::transform(frame, scaled.begin(), [&](float sample) { return sample * gain_; });
    resampled_.clear();
    resamplers_.at(lane).process(scaled, resampled_);
    const std::size_t channel = card_.channel_of(lane++);
    interleaved_.resize(resampled_.size() * channels);
    for (std::size_t i = 0; i < resampled_.size(); ++i) {
      interleaved_[i * channels + channel] += resampled_[i];
      if (on_both_sides_) interleaved_[i * channels + 1] = resampled_[i];
    }
  }
  if (!begun_) jump(reserve_);
  const std::size_t left_out = std::min(to_leave_out_, interleaved_.size());
  to_leave_out_ -= left_out;
  card_.ring().write(std::span(interleaved_).subspan(left_out));
  begun_ = true;
  card_.connect();
}

void Playback::trim(double ppm) {
  for (auto& resampler : resamplers_) resampler.trim(ppm);
}

void Playback::jump(Seconds time) {
  if (time > Seconds(0)) card_.ring().write_silence(card_.samples_in(time));
  if (time < Seconds(0)) to_leave_out_ = card_.samples_in(-time);
}

}  // namespace ecall::audio
