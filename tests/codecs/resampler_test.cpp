#include "ecall/codecs/resampler.h"

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

namespace ecall::codecs {
namespace {

TEST(TrimmableResampler, PassesTheSpeechBandThereAndBackWithLittleDelay) {
  for (const int rate : {8000, 44100, 48000, 192000}) {
    Resampler up(8000, rate, Resampler::Filter::trimmable);
    Resampler down(rate, 8000, Resampler::Filter::trimmable);
    std::vector<float> back;
    for (int at = 0; at < 8000; at += 160) {
      std::array<float, 160> frame{};
      int n = at;
      for (float& sample : frame) sample = static_cast<float>(std::sin(2 * std::numbers::pi * 3400 * n++ / 8000));
      std::vector<float> there;
      up.process(frame, there);
      down.process(there, back);
    }
    ASSERT_GE(back.size(), 8000 - 640) << rate;
    const double power = std::inner_product(&back[2000], &back[6000], &back[2000], 0.0) / 4000;
    EXPECT_NEAR(10 * std::log10(2 * power), 0, 1) << rate;
  }
}

TEST(TrimmableResampler, MakesAsManyMoreSamplesAsItIsTold) {
  const auto length_at = [](double ppm) {
    Resampler resampler(8000, 48000, Resampler::Filter::trimmable);
    resampler.trim(ppm);
    std::vector<float> out;
    for (int i = 0; i < 500; ++i) resampler.process(std::array<float, 160>{}, out);
    return static_cast<double>(out.size());
  };
  EXPECT_NEAR(length_at(250) - length_at(0), 480000 * 250e-6, 2);
}

}  // namespace
}  // namespace ecall::codecs
