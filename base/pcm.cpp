#include "ecall/base/pcm.h"

namespace ecall::base {

std::string pcm_bytes(std::span<const std::int16_t> samples) {
  std::string bytes(samples.size_bytes(), '\0');
  for (std::size_t i = 0; i < samples.size(); ++i) {
    bytes[2 * i] = static_cast<char>(samples[i]);
    bytes[2 * i + 1] = static_cast<char>(samples[i] >> 8);
  }
  return bytes;
}

void read_pcm(std::string_view bytes, std::span<std::int16_t> samples) {
  const auto byte = [bytes](std::size_t at) { return static_cast<std::uint8_t>(bytes[at]); };
  for (std::size_t i = 0; i < samples.size(); ++i) {
    samples[i] = static_cast<std::int16_t>(2 * i + 1 < bytes.size() ? byte(2 * i) | byte(2 * i + 1) << 8 : 0);
  }
}

std::string wav_header(int sample_rate, int channels, std::optional<std::size_t> data_bytes) {
  constexpr std::size_t unknown_length = 0xFFFFFFFF;
  const auto number = [](auto value, int size) {
    std::string bytes;
    for (int i = 0; i < size; ++i) bytes += static_cast<char>(value >> (8 * i));
    return bytes;
  };
  const std::string format = number(1, 2) + number(channels, 2) + number(sample_rate, 4) +
                             number(sample_rate * 2 * channels, 4) + number(2 * channels, 2) + number(16, 2);
  return "RIFF" + number(data_bytes ? 36 + *data_bytes : unknown_length, 4) + "WAVEfmt " + number(format.size(), 4) +
         format + "data" + number(data_bytes.value_or(unknown_length), 4);
}

}  // namespace ecall::base
