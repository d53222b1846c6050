// A simulated speech path: codecs and line faults, applied in order to 8 kHz audio. See docs/speech-paths.md.
//
//     Path path("amr-7.4/5, gsm-fr, gain:-12", seed);
//     path.process(block, heard);  // as often as needed
//     path.flush(heard);
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <string_view>
#include <vector>

namespace ecall::codecs {

inline constexpr int path_rate = 8000;
inline constexpr std::size_t path_frame_samples = 160;

/// A description that cannot be used. what() names the stage and what is allowed.
class PathError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct StageHelp {
  std::string_view syntax;   ///< `gain:DB`
  std::string_view meaning;  ///< one line
};

/// Every kind of stage that a description can hold.
std::span<const StageHelp> stage_help();

class Stage;

/// A stream through the stages. It adds no delay to that of the codecs, the line filter and `delay:`.
class Path {
 public:
  /// Throws PathError. The same description and seed give the same samples.
  Path(std::string_view description, std::uint64_t seed);
  Path(Path&& other) noexcept;
  Path& operator=(Path&& other) noexcept;
  ~Path();

  /// Appends to `out` the samples that are ready. How the input is cut into blocks does not change them.
  void process(std::span<const std::int16_t> in, std::vector<std::int16_t>& out);

  /// Ends the stream, and appends what the stages still hold, so that the end of the input is heard.
  void flush(std::vector<std::int16_t>& out);

 private:
  std::unique_ptr<Stage> stages_;
};

/// One direction of a call in lock step: a frame out for each frame in, 100 ms later unless `delay:` says otherwise.
/// The delay is longer where resamplers, negative drift or dropped samples need more than that in flight.
class Line {
 public:
  /// Throws PathError. Give the two directions of a call different seeds, or they lose the same frames.
  Line(std::string_view description, std::uint64_t seed);
  Line(Line&& other) noexcept;
  Line& operator=(Line&& other) noexcept;
  ~Line();

  /// `in` and `out` may be the same frame.
  void process(std::span<const std::int16_t, path_frame_samples> in, std::span<std::int16_t, path_frame_samples> out);

 private:
  std::unique_ptr<Stage> stages_;
  std::vector<std::int16_t> in_flight_;
};

}  // namespace ecall::codecs
