// An adaptive jitter buffer, which changes its delay by dropping or repeating audio wherever it happens to be.
#include "ecall/codecs/path.h"
#include "ecall/codecs/stage.h"

namespace ecall::codecs {
namespace {

class JitterBuffer final : public Stage {
 public:
  JitterBuffer(std::int64_t shortest, std::int64_t longest, double mean_interval, base::Random random)
      : shortest_(shortest), chance_(1 / mean_interval), random_(random), recent_(static_cast<std::size_t>(longest)) {}

  void process(AudioIn in, AudioBuffer& out) override {
    for (const std::int16_t sample : in) {
      recent_[heard_++ % recent_.size()] = sample;
      if (to_drop_ > 0) {
        --to_drop_;
        continue;
      }
      out.push_back(sample);
      if (random_.uniform() < chance_) adapt(out);
    }
  }

  std::int64_t backlog(std::int64_t upstream) const override { return upstream + reach; }

 private:
  static constexpr std::int64_t reach = 60 * path_rate / 1000;  ///< of the delay, either way

  void adapt(AudioBuffer& out) {
    const std::int64_t length =
        shortest_ +
        static_cast<std::int64_t>(random_.uniform() * static_cast<double>(std::ssize(recent_) - shortest_ + 1));
    const bool repeats = gained_ - length < -reach || (gained_ + length <= reach && random_.uniform() < 0.5);
    gained_ += repeats ? length : -length;
    if (!repeats) return void(to_drop_ = length);
    for (auto back = static_cast<std::size_t>(length); back > 0; --back)
      out.push_back(recent_[(heard_ + recent_.size() - back) % recent_.size()]);
  }

  std::int64_t shortest_;
  double chance_;
  base::Random random_;
  AudioBuffer recent_;
  std::size_t heard_ = 0;
  std::int64_t to_drop_ = 0;
  std::int64_t gained_ = 0;
};

}  // namespace

StagePtr make_jitter_buffer(std::int64_t shortest, std::int64_t longest, double mean_interval, base::Random random) {
  return std::make_unique<JitterBuffer>(shortest, longest, mean_interval, random);
}

}  // namespace ecall::codecs
