// Changes of sample rate: around the wide-band codecs, and for clock drift.

#include "ecall/codecs/path.h"
#include "ecall/codecs/resampler.h"
#include "ecall/codecs/stage.h"

namespace ecall::codecs {
namespace {

constexpr std::int64_t resampler_backlog = 27 * path_rate / 1000;

// A signal that drift shortens uses up what a Line has in flight. There is enough for this long.
constexpr double drift_reserve_seconds = 180;

class RateStage final : public Stage {
 public:
  RateStage(double from_rate, double to_rate, std::int64_t reserve)
      : resampler_(from_rate, to_rate, Resampler::Filter::prompt), reserve_(reserve) {}

  void process(AudioIn in, AudioBuffer& out) override { resampler_.process(in, out); }
  void flush(AudioBuffer& out) override { resampler_.flush(out); }
  std::int64_t backlog(std::int64_t upstream) const override { return upstream + resampler_backlog + reserve_; }

 private:
  Resampler resampler_;
  std::int64_t reserve_;
};

}  // namespace

StagePtr make_resampler(double from_rate, double to_rate) { return std::make_unique<RateStage>(from_rate, to_rate, 0); }

StagePtr make_drift(double ppm) {
  if (ppm == 0) return make_chain({});
  const double gained_per_second = path_rate * ppm / 1e6;
  const std::int64_t reserve = std::llround(std::max(0.0, -gained_per_second) * drift_reserve_seconds);
  return std::make_unique<RateStage>(path_rate, path_rate + gained_per_second, reserve);
}

}  // namespace ecall::codecs
