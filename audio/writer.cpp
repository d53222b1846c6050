#include "ecall/audio/writer.h"

#include <unistd.h>

#include <algorithm>

#include "ecall/audio/output_file.h"
#include "ecall/audio/sound_file.h"
#include "ecall/base/pcm.h"
#include "ecall/base/text.h"

namespace ecall::audio {
namespace {

constexpr int wav_code = SF_FORMAT_WAV | SF_FORMAT_PCM_16;

int format_code_for(const std::filesystem::path& file, std::optional<Encoding> plain) {
  const std::string extension = base::lower(file.extension().string());
  if (extension.empty()) return plain ? raw_format_code(*plain) : wav_code;
  if (extension == ".wav") return wav_code;
  if (extension == ".flac") return SF_FORMAT_FLAC | SF_FORMAT_PCM_16;
  if (extension == ".aiff" || extension == ".aif") return SF_FORMAT_AIFF | SF_FORMAT_PCM_16;
  if (extension == ".au") return SF_FORMAT_AU | SF_FORMAT_PCM_16;
  if (extension == ".raw" || extension == ".pcm") return raw_format_code(Encoding::s16le);
  if (extension == ".alaw") return raw_format_code(Encoding::alaw);
  if (extension == ".ulaw") return raw_format_code(Encoding::ulaw);
  throw AudioError("cannot write " + file.string() + ": there is no format for '" + extension +
                   "'; end the name in .wav, .flac, .aiff, .au, .raw, .pcm, .alaw or .ulaw");
}

}  // namespace

struct Writer::State {
  State(const std::filesystem::path& name, int channel_count)
      : output(name), channels(static_cast<std::size_t>(channel_count)) {}

  OutputFile output;
  SoundFile file;
  std::size_t channels;
  std::vector<std::int16_t> interleaved;
};

Writer::Writer(const std::filesystem::path& file, int channels, std::optional<Encoding> plain) {
  SF_INFO format{};
  format.samplerate = telephone_rate;
  format.channels = channels;
  format.format = format_code_for(file, plain);

  state_ = std::make_unique<State>(file, channels);
  const OutputFile& output = state_->output;
  if (isatty(output.descriptor()) != 0) output.fail("it is a terminal; name a file, or pipe the audio on");
  if (format.format == wav_code && !output.seekable()) {
    output.write(base::wav_header(telephone_rate, channels, std::nullopt));  // libsndfile writes no WAV to a pipe
    format.format = raw_format_code(Encoding::s16le);
  }
  std::string error;
  const auto open = [&] { return sf_open_fd(dup(output.descriptor()), SFM_WRITE, &format, SF_TRUE); };
  state_->file = open_sound_file(open, error);
  if (!state_->file) output.fail(error);
}

Writer::Writer(Writer&& other) noexcept = default;
Writer& Writer::operator=(Writer&& other) noexcept = default;
Writer::~Writer() = default;

void Writer::write(const std::vector<std::span<const std::int16_t>>& channels) {
  auto& [output, file, channel_count, interleaved] = *state_;
  if (channels.size() != channel_count) throw std::invalid_argument("Writer::write needs one span for each channel");

  std::size_t length = 0;
  for (const auto& samples : channels) length = std::max(length, samples.size());
  interleaved.assign(length * channel_count, 0);
  for (std::size_t channel = 0; channel < channel_count; ++channel) {
    const auto samples = channels[channel];
    for (std::size_t i = 0; i < samples.size(); ++i) interleaved[i * channel_count + channel] = samples[i];
  }
  const auto count = static_cast<sf_count_t>(length);
  if (sf_writef_short(file.get(), interleaved.data(), count) != count) output.fail(last_error(file.get()));
}

void Writer::finish() {
  if (const int error = sf_close(state_->file.release()); error != 0) state_->output.fail(sf_error_number(error));
  state_->output.commit();
}

}  // namespace ecall::audio
