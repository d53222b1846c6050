#include "ecall/lab/report/media.h"

#include <png.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <kissfft/kissfft.hh>
#include <numbers>
#include <stdexcept>

#include "ecall/base/pcm.h"
#include "ecall/modem/types.h"

namespace ecall::lab::report {
namespace {

constexpr std::size_t fft_length = 2 * Spectrogram::height;
constexpr std::size_t palette_size = 256;

/// RFC 2397, with the base64 of RFC 4648.
std::string data_uri(std::string_view type, std::string_view bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string uri = "data:" + std::string(type) + ";base64,";
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    const auto three = bytes.substr(at, 3);
    unsigned bits = 0;
    for (std::size_t i = 0; i < 3; ++i)
      bits = bits << 8U | (i < three.size() ? static_cast<std::uint8_t>(three[i]) : 0U);
    for (std::size_t i = 0; i < 4; ++i) uri += i <= three.size() ? digits[bits >> (18 - 6 * i) & 0x3FU] : '=';
  }
  return uri;
}

/// From night blue through violet and orange to pale yellow, always growing lighter.
std::array<std::uint8_t, 3 * palette_size> heat_palette() {
  constexpr std::array<std::array<float, 3>, 6> stops{
      {{13, 16, 33}, {36, 26, 86}, {98, 38, 134}, {186, 60, 118}, {246, 134, 82}, {253, 240, 178}}};
  std::array<std::uint8_t, 3 * palette_size> palette{};
  for (std::size_t i = 0; i < palette.size(); ++i) {
    const std::size_t place = i / 3 * (stops.size() - 1);
    const std::size_t stop = place / palette_size;
    const float share = static_cast<float>(place % palette_size) / palette_size;
    palette.at(i) = static_cast<std::uint8_t>(std::lerp(stops.at(stop).at(i % 3), stops.at(stop + 1).at(i % 3), share));
  }
  return palette;
}

/// The samples around `centre` under a Hann window.
std::array<std::complex<float>, fft_length> windowed(std::span<const std::int16_t> samples, std::size_t centre) {
  std::array<std::complex<float>, fft_length> frame{};
  for (std::size_t i = 0; i < fft_length; ++i) {
    if (centre + i < fft_length / 2 || centre + i - fft_length / 2 >= samples.size()) continue;
    const float sine = std::sin(std::numbers::pi_v<float> * static_cast<float>(i) / fft_length);
    frame.at(i) = sine * sine * static_cast<float>(samples[centre + i - fft_length / 2]);
  }
  return frame;
}

}  // namespace

std::string wav_uri(std::span<const std::int16_t> samples) {
  return data_uri("audio/wav",
                  base::wav_header(modem::sample_rate, 1, samples.size_bytes()) + base::pcm_bytes(samples));
}

Spectrogram spectrogram_of(std::span<const std::int16_t> samples, std::size_t width) {
  constexpr std::size_t height = Spectrogram::height;
  constexpr std::size_t frames_per_column = 4;  // averaged, so that no sound falls between two columns
  const kissfft<float> fft(fft_length, false);
  std::vector<float> power(width * height);
  std::array<std::complex<float>, fft_length> bins{};
  for (std::size_t frame = 0; frame < width * frames_per_column; ++frame) {
    fft.transform(windowed(samples, frame * samples.size() / (width * frames_per_column)).data(), bins.data());
    for (std::size_t row = 0; row < height; ++row) {
      power[row * width + frame / frames_per_column] += std::norm(bins.at(height - 1 - row));
    }
  }
  float strongest = 1e8F;  // so that the last bits of a silent line are not drawn as a loud noise
  for (const float one : power) strongest = std::max(strongest, one);
  Spectrogram picture{.width = width, .levels = {}};
  for (const float one : power) {
    const float level = 1 + 10 * std::log10(one / strongest + 1e-12F) / Spectrogram::range_db;
    picture.levels.push_back(static_cast<std::uint8_t>(255 * std::clamp(level, 0.0F, 1.0F)));
  }
  return picture;
}

std::string png_uri(const Spectrogram& spectrogram) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = static_cast<png_uint_32>(spectrogram.width);
  image.height = Spectrogram::height;
  image.format = PNG_FORMAT_RGB_COLORMAP;
  image.colormap_entries = palette_size;
  std::string png(2 * spectrogram.levels.size() + 4096, '\0');  // more than it takes uncompressed
  png_alloc_size_t size = png.size();
  if (png_image_write_to_memory(&image, png.data(), &size, 0, spectrogram.levels.data(), 0, heat_palette().data()) ==
      0) {
    throw std::runtime_error("cannot draw a spectrogram: " + std::string(std::data(image.message)));
  }
  png.resize(size);
  return data_uri("image/png", png);
}

}  // namespace ecall::lab::report
