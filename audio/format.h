// What all of audio/ agrees on. Whatever a file holds, the rest of the program sees 16-bit samples at 8000 Hz.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string_view>

namespace ecall::audio {

inline constexpr int telephone_rate = 8000;
inline constexpr int lowest_rate = 4000;
inline constexpr int highest_rate = 768000;
inline constexpr int most_channels = 64;

/// The file name that stands for standard input or output.
inline constexpr std::string_view standard_stream = "-";

/// A file that cannot be read or written. what() names the file, the cause and the way out.
class AudioError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

enum class Encoding : std::uint8_t { s16le, s16be, alaw, ulaw };

/// How to read audio that has no header.
struct RawFormat {
  Encoding encoding = Encoding::s16le;
  int sample_rate = telephone_rate;
  int channels = 1;

  friend bool operator==(const RawFormat&, const RawFormat&) = default;
};

/// Reads `FORMAT[:RATE[:CHANNELS]]`, such as `alaw:8000`. Throws AudioError.
RawFormat parse_raw_format(std::string_view text);

}  // namespace ecall::audio
