#include <algorithm>
#include <cmath>

#include "ecall/audio/files/leveller.h"
#include "ecall/audio/files/reader.h"
#include "ecall/base/pcm.h"
#include "ecall/codecs/resampler.h"

namespace ecall::audio {
namespace {

class ReaderSource final : public Source {
 public:
  ReaderSource(std::unique_ptr<Reader> reader, bool fit_level)
      : reader_(std::move(reader)),
        channels_(static_cast<std::size_t>(info().channels)),
        resampler_(info().sample_rate, telephone_rate, codecs::Resampler::Filter::steep, info().channels),
        levellers_(fit_level && reader_->beyond_16_bits ? channels_ : 0) {}

  const SourceInfo& info() const override { return reader_->info; }

  bool read(Block& block, std::size_t length) override {
    const std::size_t wanted = length + (levellers_.empty() ? 0 : look_ahead);
    while (more_ && held() < wanted) read_more(wanted - held());
    length = std::min(length, held());

    block.resize(channels_);
    for (std::size_t channel = 0; channel < channels_; ++channel) {
      const float gain = levellers_.empty() ? 1 : levellers_[channel].gain_for(peak_of(channel));
      block[channel].resize(length);
      for (std::size_t i = 0; i < length; ++i)
        block[channel][i] = base::saturate(32768 * gain * ready_[i * channels_ + channel]);
    }
    ready_.erase(ready_.begin(), ready_.begin() + static_cast<std::ptrdiff_t>(length * channels_));
    if (!more_ && ready_.empty()) note_levels();
    return length > 0;
  }

 private:
  static constexpr std::size_t look_ahead = telephone_rate;
  static constexpr std::size_t most_values_at_once = 65536;

  std::size_t held() const { return ready_.size() / channels_; }

  /// Asks for no more than is missing, so that a live pipe is not kept waiting.
  void read_more(std::size_t missing) {
    const std::size_t length = (missing * static_cast<std::size_t>(info().sample_rate) - 1) / telephone_rate + 1;
    more_ = reader_->read(original_, std::min(length, most_values_at_once / channels_));
    if (reader_->beyond_16_bits) {
      // One such value would spread through the resampler's filter.
      std::ranges::replace_if(
          original_, [](float sample) { return !(std::abs(sample) < 1e15F); }, 0.0F);
    }
    resampler_.process(original_, ready_);
    if (!more_) resampler_.flush(ready_);
  }

  float peak_of(std::size_t channel) const {
    float peak = 0;
    for (std::size_t i = channel; i < ready_.size(); i += channels_) peak = std::max(peak, std::abs(ready_[i]));
    return peak;
  }

  void note_levels() {
    for (std::size_t channel = 0; channel < levellers_.size(); ++channel) {
      if (const auto note = levellers_[channel].note()) {
        reader_->info.notes.push_back("channel " + std::to_string(channel) + " " + *note);
      }
    }
    levellers_.clear();
  }

  std::unique_ptr<Reader> reader_;
  std::size_t channels_;
  codecs::Resampler resampler_;
  std::vector<Leveller> levellers_;  ///< one for each channel, or none
  bool more_ = true;
  std::vector<float> original_;
  std::vector<float> ready_;
};

}  // namespace

void check_limits(const std::string& name, int sample_rate, int channels) {
  if (sample_rate < lowest_rate || sample_rate > highest_rate) {
    throw AudioError("cannot read " + name + ": its sample rate is " + std::to_string(sample_rate) +
                     " Hz, and must be from " + std::to_string(lowest_rate) + " to " + std::to_string(highest_rate) +
                     "; if the header is wrong, give --raw FORMAT:RATE");
  }
  if (channels < 1 || channels > most_channels) {
    throw AudioError("cannot read " + name + ": it has " + std::to_string(channels) +
                     " channels, and must have from 1 to " + std::to_string(most_channels) +
                     "; pick some, as with 'sox FILE call.wav remix 1 2'");
  }
}

std::unique_ptr<Source> make_source(std::unique_ptr<Reader> reader, bool fit_level) {
  return std::make_unique<ReaderSource>(std::move(reader), fit_level);
}

}  // namespace ecall::audio
