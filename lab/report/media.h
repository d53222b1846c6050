// Sound and pictures as `data:` URIs, so that a page needs no other file.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace ecall::lab::report {

/// Mono WAV at 8000 Hz with the samples as they are, so that a saved copy decodes as the original does.
std::string wav_uri(std::span<const std::int16_t> samples);

/// Rows from 4 kHz down to 0. A level runs from 0, for `range_db` below the strongest, to 255.
struct Spectrogram {
  static constexpr std::size_t height = 64;
  static constexpr float range_db = 60;

  std::size_t width = 0;
  std::vector<std::uint8_t> levels;
};

Spectrogram spectrogram_of(std::span<const std::int16_t> samples, std::size_t width);

std::string png_uri(const Spectrogram& spectrogram);

}  // namespace ecall::lab::report
