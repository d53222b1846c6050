#include "ecall/audio/file_source.h"

#include <algorithm>
#include <cmath>

#include "ecall/audio/resampler.h"
#include "ecall/audio/sound_file.h"

namespace ecall::audio {
namespace {

std::int16_t to_pcm16(float sample) {
  if (std::isnan(sample)) return 0;
  return static_cast<std::int16_t>(std::lrint(std::clamp(sample * 32768.0F, -32768.0F, 32767.0F)));
}

class FileSource : public Source {
 public:
  FileSource(SoundFile file, const SF_INFO& format)
      : file_(std::move(file)),
        info_{.sample_rate = format.samplerate, .channels = format.channels},
        channels_(static_cast<std::size_t>(format.channels)),
        resampler_(format.samplerate, telephone_rate, format.channels) {}

  const SourceInfo& info() const override { return info_; }

  bool read(Block& block, std::size_t length) override {
    while (file_ && ready_.size() < length * channels_) read_more(length - ready_.size() / channels_);
    length = std::min(length, ready_.size() / channels_);

    block.resize(channels_);
    for (std::size_t channel = 0; channel < channels_; ++channel) {
      block[channel].resize(length);
      for (std::size_t i = 0; i < length; ++i) block[channel][i] = to_pcm16(ready_[i * channels_ + channel]);
    }
    ready_.erase(ready_.begin(), ready_.begin() + static_cast<std::ptrdiff_t>(length * channels_));
    return length > 0;
  }

 private:
  /// Asks for no more than is missing, so that a live pipe is not kept waiting.
  void read_more(std::size_t missing) {
    const sf_count_t wanted = (static_cast<sf_count_t>(missing) * info_.sample_rate - 1) / telephone_rate + 1;
    original_.resize(static_cast<std::size_t>(wanted) * channels_);
    const sf_count_t count = sf_readf_float(file_.get(), original_.data(), wanted);
    resampler_.process(std::span(original_).first(static_cast<std::size_t>(count) * channels_), ready_);
    if (count == wanted) return;

    if (sf_error(file_.get()) != SF_ERR_NO_ERROR) {
      info_.notes.push_back("the file is damaged or cut off, and was read up to there: " + last_error(file_.get()));
    }
    resampler_.flush(ready_);
    file_.reset();
  }

  SoundFile file_;  ///< null once it has ended
  SourceInfo info_;
  std::size_t channels_;
  Resampler resampler_;
  std::vector<float> original_;
  std::vector<float> ready_;
};

}  // namespace

std::unique_ptr<Source> open_file_source(const std::filesystem::path& file, const std::optional<RawFormat>& raw) {
  SF_INFO format{};
  if (raw) {
    format.format = raw_format_code(raw->encoding);
    format.samplerate = raw->sample_rate;
    format.channels = raw->channels;
  }
  const std::string name = file == standard_stream ? "standard input" : file.string();
  std::string error;
  auto opened = open_sound_file([&] { return sf_open(file.c_str(), SFM_READ, &format); }, error);
  if (!opened) {
    throw AudioError("cannot read " + name + " as audio (" + error +
                     "): convert it to WAV or, if it has no header, give --raw FORMAT:RATE, as in --raw s16le:8000");
  }
  if (format.samplerate < lowest_rate || format.samplerate > highest_rate) {
    throw AudioError("cannot read " + name + ": its sample rate is " + std::to_string(format.samplerate) +
                     " Hz, and must be from " + std::to_string(lowest_rate) + " to " + std::to_string(highest_rate));
  }
  return std::make_unique<FileSource>(std::move(opened), format);
}

}  // namespace ecall::audio
