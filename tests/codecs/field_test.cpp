// The radio channel, and the faults of real equipment.
#include <gmock/gmock.h>

#include <numeric>

#include <cmath>
#include "ecall/codecs/codec.h"
#include "ecall/codecs/path.h"

namespace ecall::codecs {
namespace field {
namespace {

using Audio = std::vector<std::int16_t>;

Audio after(const std::string& description, const Audio& in) {
  Audio out;
  Path path(description, 1);
  path.process(in, out);
  path.flush(out);
  return out;
}

double energy_of(std::span<const std::int16_t> audio) {
  return std::inner_product(audio.begin(), audio.end(), audio.begin(), 0.0);
}

/// Loud in every frame, so that AMR sends no pause.
Audio chirps() {
  Audio audio(2 * path_rate);
  for (std::size_t n = 0; n < audio.size(); ++n)
    audio[n] = static_cast<std::int16_t>(8000 * std::sin(std::pow(static_cast<double>(n % 700), 2) / 900));
  return audio;
}

TEST(RadioPath, AGoodChannelOnlyAddsAFrameOfDelayAndABadOneDamages) {
  if (!why_no_radio().empty()) {
    EXPECT_THAT([] { Path("gsm-fr/7dB", 1); }, ::testing::ThrowsMessage<PathError>(::testing::HasSubstr("ECALL_GPL")));
    return;
  }
  for (const std::string codec :
       {"gsm-fr", "amr-4.75", "amr-5.15", "amr-5.9", "amr-6.7", "amr-7.4", "amr-7.95", "amr-10.2", "amr-12.2"}) {
    const Audio plain = after(codec, chirps());
    const auto damage_at = [&](const char* ratio) {
      Audio heard = after(codec + ratio, chirps());
      EXPECT_EQ(heard.size(), plain.size() + path_frame_samples);
      double damage = 0;
      for (std::size_t n = path_rate; n < plain.size(); ++n)
        damage += std::pow(heard.at(n + path_frame_samples) - plain[n], 2);
      return damage / energy_of(plain);
    };
    EXPECT_LT(damage_at("/40 dB"), 0.005) << codec;
    EXPECT_GT(damage_at("/-3dB"), 0.1) << codec;
  }
  EXPECT_THROW(Path("opus-12/7dB", 1), PathError);
}

TEST(FieldFaults, AJitterBufferJumpsEitherWayAndStaysWithinItsReach) {
  Audio ramp(100 * path_rate);
  for (std::size_t n = 0; n < ramp.size(); ++n) ramp[n] = static_cast<std::int16_t>(n % 32768);
  for (const auto& [stage, shortest, longest] : {std::tuple{"stretch:0.5", 20, 80}, {"frame-slips:0.5", 160, 160}}) {
    const Audio out = after(stage, ramp);
    std::array<int, 2> jumps{};
    for (std::size_t n = 1; n < out.size(); ++n) {
      const int jump = (out[n] - out[n - 1] - 1 + 32768 + 16384) % 32768 - 16384;
      if (jump == 0) continue;
      ++jumps.at(jump > 0 ? 1 : 0);
      EXPECT_THAT(std::abs(jump), ::testing::AllOf(::testing::Ge(shortest), ::testing::Le(longest)));
    }
    for (const int count : jumps) EXPECT_NEAR(count, 100, 25) << stage;
    EXPECT_NEAR(static_cast<double>(out.size()), static_cast<double>(ramp.size()), 480);
  }
}

TEST(FieldFaults, AToneHasItsLevelAgainstTheModemsAndDoesNotClip) {
  for (const double db : {0.0, 25.0}) {
    const std::string stage = "tone:1000Hz:" + std::to_string(db);
    const Audio tone = after(stage, Audio(path_rate));
    const double signal = after(stage, Audio(1, 4600)).at(0);
    EXPECT_NEAR(10 * std::log10(energy_of(tone) / path_rate / (signal * signal)), db, 0.1);
    EXPECT_EQ(tone[2], -tone[6]);
    EXPECT_LT(std::ranges::max(after(stage, Audio(8, 19000))), 32767);
  }
}

TEST(FieldFaults, ARoomHasItsRatioAndDiesAwayIn300Ms) {
  const Audio response = after("room:-4", {30000});
  ASSERT_EQ(response.size(), 2401U);
  const auto reverberation = std::span(response).subspan(1);
  EXPECT_NEAR(10 * std::log10(std::pow(response[0], 2) / energy_of(reverberation)), -4, 0.1);
  EXPECT_NEAR(10 * std::log10(energy_of(reverberation.last(1200)) / energy_of(reverberation)), -30, 2);
  EXPECT_NEAR(energy_of(response), 9e8, 9e6);
}

}  // namespace
}  // namespace field
}  // namespace ecall::codecs
