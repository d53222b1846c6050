#include "ecall/lab/analysis/second_pass.h"

#include <algorithm>
#include <cmath>

#include "ecall/codecs/resampler.h"
#include "ecall/lab/analysis/analyser.h"
#include "ecall/lab/analysis/steady_tones.h"

namespace ecall::lab {
namespace {

/// Of all channels together: 8 MB.
constexpr std::size_t most_kept = std::size_t{500} * modem::sample_rate;

/// The receiver itself follows 2000 ppm either side of each.
constexpr std::array clock_errors_ppm{0, 4000, -4000, 8000, -8000, 12000, -12000};

/// As if the sender's clock were right. The times are still those of the recording.
Timeline listen_again(const audio::Block& audio, int ppm) {
  const double stretch = 1 + ppm / 1e6;
  std::vector<codecs::Resampler> resamplers;
  audio::Block waiting(audio.size());
  for (std::size_t channel = 0; channel < audio.size(); ++channel)
    resamplers.emplace_back(modem::sample_rate * stretch, modem::sample_rate, codecs::Resampler::Filter::steep);
  Analyser analyser(static_cast<int>(audio.size()));
  constexpr std::size_t step = 10 * modem::frame_samples;
  for (std::size_t at = 0; at < audio.front().size(); at += step) {
    for (std::size_t channel = 0; channel < audio.size(); ++channel) {
      const auto rest = std::span(audio[channel]).subspan(at);
      auto& ready = waiting[channel];
      resamplers[channel].process(rest.first(std::min(step, rest.size())), ready);
      if (rest.size() <= step) resamplers[channel].flush(ready);
      for (; ready.size() >= modem::frame_samples; ready.erase(ready.begin(), ready.begin() + modem::frame_samples))
        analyser.process(static_cast<int>(channel), std::span(ready).first(modem::frame_samples));
    }
  }

  Timeline heard = analyser.finish();
  const auto restore = [stretch](auto&... times) {
    ((times = modem::Samples(std::llround(static_cast<double>(times.count()) * stretch))), ...);
  };
  for (auto* signals : {&heard.signals, &heard.guesses}) {
    for (Signal& signal : *signals) restore(signal.start);
  }
  for (Message& message : heard.messages) {
    restore(message.reception.start, message.reception.decoded);
    message.reception.line.drift_ppm += static_cast<float>(ppm);
  }
  for (auto& [channel, failed] : heard.failures) {
    restore(failed.sync.start, failed.at);
    failed.line.drift_ppm += static_cast<float>(ppm);
  }
  return heard;
}

}  // namespace

void SecondPass::add(const audio::Block& block, const Timeline& so_far) {
  if (!so_far.messages.empty()) return kept_.clear();
  kept_.resize(block.size());
  for (std::size_t channel = 0; channel < block.size(); ++channel) {
    auto& kept = kept_[channel];
    const std::size_t share = most_kept / block.size();
    kept.reserve(share);
    std::copy_n(block[channel].begin(), std::min(block[channel].size(), share - kept.size()), std::back_inserter(kept));
  }
}

bool SecondPass::mend(Timeline& first) {
  if (!first.messages.empty() || kept_.empty()) return false;
  std::vector<SteadyTone> tones;
  for (int channel = 0; auto& samples : kept_)
    std::ranges::copy(remove_steady_tones(channel++, samples), std::back_inserter(tones));
  for (const int ppm : clock_errors_ppm) {
    if (ppm == 0 && tones.empty()) continue;
    Timeline heard = listen_again(kept_, ppm);
    if (heard.messages.empty()) continue;
    const modem::Samples length{std::ssize(kept_.front())};
    for (auto* signals : {&first.signals, &first.guesses})
      std::erase_if(*signals, [&](const Signal& one) { return one.start < length; });
    std::erase_if(first.failures, [&](const Failure& one) { return one.reception.sync.start < length; });
    heard.loudness.clear();
    heard.duration = {};
    heard.tones = std::move(tones);
    first.merge(std::move(heard));
    return true;
  }
  return false;
}

}  // namespace ecall::lab
