#include <gmock/gmock.h>

#include "ecall/audio/writer.h"
#include "ecall/codecs/path.h"
#include "ecall/lab/analysis/recording.h"
#include "ecall/modem/signals.h"
#include "support/files.h"
#include "support/modem.h"

namespace ecall::lab {
namespace {

using ::testing::Contains;
using ::testing::ContainsRegex;

constexpr int lead_s = 20;

/// Of a recording in which `signal` comes after some silence.
FoundCall decoded_after(std::string_view description, std::vector<std::int16_t> signal) {
  signal.insert(signal.begin(), std::size_t{lead_s} * modem::sample_rate, 0);
  codecs::Path path(description, 5);
  std::vector<std::int16_t> heard;
  path.process(signal, heard);
  path.flush(heard);
  const testing::ScratchDir dir;
  audio::Writer writer(dir / "call.wav", 1);
  writer.write({heard});
  writer.finish();
  return analyse(dir / "call.wav").calls.at(0);
}

TEST(SecondPass, FindsAnMsdUnderAToneAndNamesTheTone) {
  const auto payload = modem::random_payload(31);
  const auto call = decoded_after("tone:950:25, alaw", modem::msd_signal(payload));
  ASSERT_EQ(call.timeline.messages.size(), 1U);
  EXPECT_EQ(call.timeline.messages.front().reception.bytes, payload);
  EXPECT_THAT(call.findings,
              Contains(::testing::Field(&Finding::text, ContainsRegex("steady tone of 9(49|50|51) Hz"))));
}

TEST(SecondPass, FindsAnMsdOnAWrongClockAndKeepsTheRecordingsTimes) {
  const auto payload = modem::random_payload(32);
  for (const int ppm : {-13000, -6000, 7000, 11000}) {
    SCOPED_TRACE(ppm);
    const auto call = decoded_after("amr-12.2, drift:" + std::to_string(ppm), modem::msd_signal(payload));
    ASSERT_EQ(call.timeline.messages.size(), 1U);
    const auto& reception = call.timeline.messages.front().reception;
    EXPECT_EQ(reception.bytes, payload);
    EXPECT_NEAR(reception.line.drift_ppm, ppm, 300);
    EXPECT_NEAR(modem::to_seconds(reception.start), lead_s * (1 + ppm / 1e6), 0.02);
    EXPECT_THAT(call.findings, Contains(::testing::Field(&Finding::text, ContainsRegex("clocks differ"))));
  }
}

TEST(SecondPass, LeavesNoTraceWhereItFindsNothing) {
  const auto call = decoded_after("tone:950:0, alaw", {});
  EXPECT_TRUE(call.timeline.messages.empty());
  EXPECT_TRUE(call.timeline.signals.empty());
  EXPECT_TRUE(call.timeline.tones.empty());
}

}  // namespace
}  // namespace ecall::lab
