// Changes of sample rate, on soxr: around the wide-band codecs, and for clock drift.
#include <soxr.h>

#include <array>
#include <stdexcept>
#include <string>

#include "ecall/codecs/backends.h"
#include "ecall/codecs/path.h"
#include "ecall/codecs/stage.h"

namespace ecall::codecs {
namespace {

// soxr filters in blocks. With the settings below it holds back up to 26 ms.
constexpr std::int64_t resampler_backlog = 27 * path_rate / 1000;

// A signal that drift shortens uses up what a Line has in flight. There is enough for this long.
constexpr double drift_reserve_seconds = 180;

void check_soxr(soxr_error_t error) {
  if (error != nullptr) throw std::runtime_error(std::string("soxr: ") + error);
}

soxr_t create_soxr(double from_rate, double to_rate) {
  soxr_quality_spec_t quality = soxr_quality_spec(SOXR_MQ, 0);
  quality.passband_end = 0.86;  // 3440 Hz; a steeper filter doubles the block length
  soxr_runtime_spec_t runtime = soxr_runtime_spec(1);
  runtime.log2_min_dft_size = 8;
  runtime.log2_large_dft_size = 8;
  soxr_error_t error = nullptr;
  soxr_t state = soxr_create(from_rate, to_rate, 1, &error, nullptr, &quality, &runtime);
  check_soxr(error);
  return state;
}

// It works on floats, because soxr's 16-bit output is dithered from a seed that we cannot set.
class Resampler final : public Stage {
 public:
  Resampler(double from_rate, double to_rate, std::int64_t reserve)
      : state_(create_soxr(from_rate, to_rate)), reserve_(reserve) {}

  void process(AudioIn in, AudioBuffer& out) override {
    while (!in.empty()) {
      const AudioIn block = in.first(std::min(in.size(), input_.size()));
      std::ranges::copy(block, input_.begin());
      std::size_t taken = 0;
      run(input_.data(), block.size(), &taken, out);
      in = in.subspan(taken);
    }
  }

  void flush(AudioBuffer& out) override {
    while (run(nullptr, 0, nullptr, out) > 0) {
    }
  }

  std::int64_t backlog(std::int64_t upstream) const override { return upstream + resampler_backlog + reserve_; }

 private:
  std::size_t run(const float* in, std::size_t count, std::size_t* taken, AudioBuffer& out) {
    std::size_t made = 0;
    check_soxr(soxr_process(state_.get(), in, count, taken, output_.data(), output_.size(), &made));
    std::ranges::transform(std::span(output_).first(made), extend(out, made).begin(), saturate);
    return made;
  }

  Handle<soxr, soxr_delete> state_;
  std::int64_t reserve_;
  std::array<float, 320> input_{};
  std::array<float, 2048> output_{};  // room for all that one block of input can release
};

}  // namespace

StagePtr make_resampler(double from_rate, double to_rate) { return std::make_unique<Resampler>(from_rate, to_rate, 0); }

StagePtr make_drift(double ppm) {
  if (ppm == 0) return make_chain({});
  const double gained_per_second = path_rate * ppm / 1e6;
  const std::int64_t reserve = std::llround(std::max(0.0, -gained_per_second) * drift_reserve_seconds);
  return std::make_unique<Resampler>(path_rate, path_rate + gained_per_second, reserve);
}

}  // namespace ecall::codecs
