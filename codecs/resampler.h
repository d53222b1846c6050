#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

struct soxr;

namespace ecall::codecs {

/// Changes the rate of interleaved audio with no time shift: what came t seconds in comes out t seconds in.
/// It works on floats, because soxr's 16-bit output is dithered from a seed that we cannot set.
class Resampler {
 public:
  enum class Filter : std::uint8_t {
    steep,      ///< for recordings: it works in long blocks
    prompt,     ///< passes up to 3440 Hz, and holds back up to 26 ms
    trimmable,  ///< for a sound card: it holds back about 30 ms, and takes trim()
  };

  /// Unless it is trimmable, equal rates pass the samples unchanged.
  Resampler(double from_rate, double to_rate, Filter filter, int channels = 1);

  /// Appends to `out` the samples that are ready. `in` holds the same number for every channel.
  void process(std::span<const float> in, std::vector<float>& out);
  void process(std::span<const std::int16_t> in, std::vector<std::int16_t>& out);
  /// Ends the stream, and appends what the filter still holds.
  void flush(std::vector<float>& out);
  void flush(std::vector<std::int16_t>& out);

  /// From now on, makes this many parts per million more samples than the rates say. At most 1000 either way.
  void trim(double ppm);

 private:
  struct Delete {
    void operator()(soxr* filter) const;
  };

  /// Runs the filter until it has taken all of `in` and has no more to give. A null `in` ends the stream.
  void run(const float* in, std::size_t length, std::vector<float>& out);

  double ratio_;
  std::size_t channels_;
  std::unique_ptr<soxr, Delete> filter_;
};

}  // namespace ecall::codecs
