// Audio out, at 8000 Hz.
//
//     Writer writer("call.flac", 2);
//     writer.write({uplink, downlink});  // as often as needed
//     writer.finish();
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "ecall/audio/format.h"

namespace ecall::audio {

/// Every failure throws AudioError. Unless finish() succeeds, an earlier file of the same name stays as it was.
class Writer {
 public:
  /// The extension picks the format: .wav, .flac, .aiff, .au, or with no header .raw, .pcm, .alaw and .ulaw.
  /// A name without one, and `-` for standard output, get `plain` with no header if that is set, and otherwise WAV.
  Writer(const std::filesystem::path& file, int channels, std::optional<Encoding> plain = {});
  Writer(Writer&& other) noexcept;
  Writer& operator=(Writer&& other) noexcept;
  ~Writer();

  /// One span for each channel. Shorter ones are filled up with silence.
  void write(const std::vector<std::span<const std::int16_t>>& channels);

  void finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ecall::audio
