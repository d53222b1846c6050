#pragma once

#include <memory>
#include <span>
#include <vector>

struct soxr;

namespace ecall::audio {

/// For one channel of a live line. Unlike Resampler, which works in long blocks, it holds back only about 30 ms,
/// and its ratio can be trimmed while it runs.
class LiveResampler {
 public:
  LiveResampler(int from_rate, int to_rate);

  /// The samples that are ready. They last until the next call.
  std::span<const float> process(std::span<const float> in);

  /// From now on, makes this many parts per million more samples than the rates say. At most 1000 either way.
  void trim(double ppm);

 private:
  double ratio_;
  std::unique_ptr<soxr, void (*)(soxr*)> filter_;
  std::vector<float> out_;
};

}  // namespace ecall::audio
