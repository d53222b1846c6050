#include "ecall/lab/report/excerpts.h"

#include <gmock/gmock.h>

namespace ecall::lab::report {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::Key;
using ::testing::Pair;

std::int16_t numbered_sample(std::int64_t place, int channel) {
  return static_cast<std::int16_t>(place % 30011 + channel);
}

Timeline starts_at(const std::vector<int>& seconds, int channel = 0) {
  Timeline timeline;
  for (const int second : seconds) timeline.signals.push_back({second * 1s, channel, modem::ControlMessage{}});
  return timeline;
}

/// As from a receiver, an entry is known only once it is over. The blocks do not divide a second.
Excerpts keep(int seconds, int channels, const Timeline& whole, modem::Samples limit = page_audio_limit) {
  ExcerptKeeper keeper(limit);
  const std::int64_t length = modem::Samples(seconds * 1s).count();
  for (std::int64_t at = 0; at < length;) {
    audio::Block block(static_cast<std::size_t>(channels));
    for (const auto end = std::min(at + 3001, length); at < end; ++at) {
      for (int channel = 0; auto& samples : block) samples.push_back(numbered_sample(at, channel++));
    }
    Timeline known = whole;
    std::erase_if(known.signals, [&](const Signal& one) { return one.start + 1s > modem::Samples(at); });
    std::erase_if(known.messages, [&](const Message& one) { return one.reception.decoded > modem::Samples(at); });
    keeper.add(block, known);
  }
  return keeper.finish(whole);
}

/// Also checks that each part holds the very samples of its period.
std::vector<std::pair<double, double>> seconds_of(const Excerpts& excerpts) {
  std::vector<std::pair<double, double>> periods;
  for (const auto& [period, channels] : excerpts.parts) {
    periods.emplace_back(modem::to_seconds(period.start), modem::to_seconds(period.end));
    for (const auto& [channel, samples] : channels) {
      std::vector<std::int16_t> expected;
      for (auto at = period.start; at < period.end; ++at) expected.push_back(numbered_sample(at.count(), channel));
      EXPECT_TRUE(samples == expected) << "channel " << channel << " from " << periods.back().first << " s";
    }
  }
  return periods;
}

TEST(Excerpts, AShortRecordingIsKeptWhole) {
  EXPECT_THAT(seconds_of(keep(15, 2, starts_at({7}))), ElementsAre(Pair(0, 15)));
}

TEST(Excerpts, ALongOneKeepsTheAudioAroundItsSignals) {
  const auto excerpts = keep(200, 2, starts_at({1, 100, 103, 199}));
  EXPECT_THAT(seconds_of(excerpts), ElementsAre(Pair(0, 4), Pair(98, 106), Pair(197, 200)));
  EXPECT_FALSE(excerpts.cut_at);
}

TEST(Excerpts, TheLongestTransferIsKeptThoughOnlyItsEndIsReported) {
  Timeline timeline;
  timeline.messages.emplace_back(0, modem::MsdReceived{.start = 50'200ms, .decoded = 69s, .line = {}});
  EXPECT_THAT(seconds_of(keep(120, 1, timeline)), ElementsAre(Pair(48, 68), Pair(68, 71)));
}

TEST(Excerpts, WithNoSignalTheBeginningIsKept) {
  EXPECT_THAT(seconds_of(keep(90, 1, {})), ElementsAre(Pair(0, 20)));
  EXPECT_THAT(keep(0, 1, {}).parts, ::testing::IsEmpty());
}

TEST(Excerpts, TheLimitCountsEachChannelAndSaysWhereItCut) {
  const auto excerpts = keep(120, 2, starts_at({10, 40, 70}), 16s);
  EXPECT_THAT(seconds_of(excerpts), ElementsAre(Pair(8, 13), Pair(38, 41)));
  EXPECT_EQ(excerpts.cut_at, modem::Samples(41s));
}

TEST(Excerpts, OfManyChannelsOnlyTheBusyOnesAreKept) {
  EXPECT_THAT(keep(5, 6, starts_at({1}, 4)).parts.at(0).channels, ElementsAre(Key(4)));
}

TEST(Excerpts, TheFilesOfAPageShareItsLimit) {
  for (const std::size_t count : {1U, 7U, 30U, 500U}) {
    modem::Samples sum{};
    for (std::size_t index = 0; index < count; ++index) sum += audio_limit_of(index, count);
    EXPECT_LE(sum, page_audio_limit);
    EXPECT_GT(sum, page_audio_limit - 1s);
  }
}

}  // namespace
}  // namespace ecall::lab::report
