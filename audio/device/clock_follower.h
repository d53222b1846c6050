// A line runs on its input's clock. An output with a clock of its own would slowly eat the reserve of samples ahead of
// it, or let it grow. Trimming the output's resampler prevents both, with no cut in the signal.
#pragma once

#include <chrono>
#include <optional>
#include <vector>

namespace ecall::audio {

class ClockFollower {
 public:
  using Seconds = std::chrono::duration<double>;

  struct Correction {
    double ppm = 0;  ///< how many more samples to make from now on
    Seconds jump{};  ///< silence to add, or if negative audio to leave out, when the reserve is beyond trimming
  };

  explicit ClockFollower(Seconds reserve) : reserve_(reserve) {}

  /// Takes the reserve after each frame, and answers every two seconds.
  std::optional<Correction> follow(Seconds measured);

 private:
  Seconds reserve_;
  std::optional<Seconds> target_;
  std::vector<Seconds> window_;
};

}  // namespace ecall::audio
