#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

struct soxr;

namespace ecall::audio {

/// Changes the rate of interleaved audio with no time shift: what came t seconds in comes out t seconds in.
/// Equal rates pass the samples unchanged.
class Resampler {
 public:
  /// With `live`, the filter is less steep and gives its samples in bursts short enough for a jitter buffer.
  enum class Use : std::uint8_t { recorded, live };

  Resampler(int from_rate, int to_rate, int channels, Use use = Use::recorded);

  /// Appends to `out` the samples that are ready. `in` holds the same number for every channel.
  void process(std::span<const float> in, std::vector<float>& out);

  /// Ends the stream, and appends what the filter still holds.
  void flush(std::vector<float>& out);

 private:
  struct Delete {
    void operator()(soxr* filter) const;
  };

  /// Runs the filter until it has taken all of `in` and has no more to give. A null `in` ends the stream.
  void filter(const float* in, std::size_t length, std::vector<float>& out);

  std::size_t channels_;
  std::unique_ptr<soxr, Delete> filter_;
};

}  // namespace ecall::audio
