#include <gmock/gmock.h>

#include <numeric>
#include <random>
#include <thread>

#include "ecall/audio/device/clock_follower.h"
#include "ecall/audio/device/devices.h"
#include "ecall/audio/device/input_monitor.h"
#include "ecall/audio/device/ring.h"
#include "support/heap_meter.h"

namespace ecall::audio {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Optional;
using ::testing::ThrowsMessage;
using Time = ClockFollower::Seconds;

std::vector<float> read_from(Ring& ring, std::size_t count) {
  std::vector<float> samples(count, -1);
  ring.read(samples);
  return samples;
}

TEST(Ring, DropsWhatComesTooLate) {
  Ring ring(8);
  ring.write(std::array{1.F, 2.F});
  EXPECT_THAT(read_from(ring, 4), ElementsAre(1, 2, 0, 0));
  EXPECT_EQ(ring.lead(), -2);
  ring.write(std::array{3.F, 4.F, 5.F, 6.F, 7.F});
  ring.skip(1);
  EXPECT_THAT(read_from(ring, 2), ElementsAre(6, 7));
}

TEST(Ring, TurnsWhatDoesNotFitIntoSilence) {
  Ring ring(4);
  EXPECT_EQ(ring.write(std::array{1.F, 2.F, 3.F, 4.F, 5.F, 6.F}), 2);
  EXPECT_THAT(read_from(ring, 4), ElementsAre(1, 2, 3, 4));
  ring.write_silence(1);
  ring.write(std::array{8.F});
  EXPECT_THAT(read_from(ring, 4), ElementsAre(0, 0, 0, 8));
}

TEST(Ring, KeepsEverySampleInItsPlaceBetweenThreads) {
  constexpr std::size_t total = 200000;
  std::vector<float> sent(total);
  std::iota(sent.begin(), sent.end(), 1.F);
  std::vector<float> got(total);
  Ring ring(512);
  // Each side may get a little too far ahead, so that both kinds of drop-out happen.
  const auto in_pieces = [&](unsigned seed, const auto& may_go, const auto& move) {
    std::mt19937 random(seed);
    for (std::size_t at = 0; at < total;) {
      while (!may_go()) std::this_thread::yield();
      const std::size_t count = std::min<std::size_t>(random() % 100, total - at);
      move(at, count);
      at += count;
    }
  };
  std::thread writer([&] {
    in_pieces(
        1, [&] { return ring.lead() < 520; },
        [&](auto at, auto count) {
          ring.write({&sent[at], count});
        });
  });
  const auto use = testing::heap_use_of([&] {
    in_pieces(
        2, [&] { return ring.lead() >= 0; },
        [&](auto at, auto count) {
          ring.read({&got[at], count});
        });
  });
  writer.join();
  EXPECT_EQ(use.allocations, 0);
  EXPECT_LT(std::ranges::count(got, 0.F), total);
  for (std::size_t i = 0; i < total; ++i) ASSERT_TRUE(got[i] == 0 || got[i] == sent[i]) << i;
}

TEST(ClockFollower, HoldsTheReserveForAnHourOfDrift) {
  for (const double output_ppm : {-200, 0, 200}) {
    ClockFollower follower(Time(0.1));
    std::mt19937 random(1);
    std::uniform_real_distribution<double> jitter(-0.01, 0.01);
    double reserve = 0.1;
    double ppm = 0;
    for (int frame = 0; frame < 3600 * 50; ++frame) {
      reserve += 0.02e-6 * (ppm - output_ppm);
      if (const auto correction = follower.follow(Time(reserve + jitter(random)))) {
        ASSERT_EQ(correction->jump, Time(0));
        ppm = correction->ppm;
      }
    }
    EXPECT_NEAR(reserve, 0.1, 0.035);
    EXPECT_NEAR(ppm, output_ppm, output_ppm == 0 ? 0 : 40);
  }
}

TEST(ClockFollower, JumpsWhenTheReserveIsGone) {
  ClockFollower follower(Time(0.1));
  std::optional<ClockFollower::Correction> correction;
  while (!correction) correction = follower.follow(Time(-0.4));
  EXPECT_DOUBLE_EQ(correction->jump.count(), 0.5);
}

TEST(InputMonitor, SaysEachThingOnceAndNothingOfAGoodSignal) {
  const std::vector<float> silence(5 * 8000);
  InputMonitor bad("the left", 8000, 1);
  EXPECT_THAT(bad.watch(silence), Optional(HasSubstr("the left has been silent")));
  EXPECT_EQ(bad.watch(silence), std::nullopt);
  EXPECT_THAT(bad.watch(std::array{-1.F}), Optional(HasSubstr("capture gain")));
  EXPECT_EQ(bad.watch(std::array{-1.F}), std::nullopt);

  InputMonitor good("the left", 8000, 1);
  EXPECT_EQ(good.watch(std::array{0.9F}), std::nullopt);
  EXPECT_EQ(good.watch(silence), std::nullopt);
}

TEST(ChooseDevice, ByNumberNameOrPartOfAName) {
  const std::vector<Device> devices{{.number = 0, .name = "USB Microphone", .inputs = 1},
                                    {.number = 1, .name = "USB Audio", .inputs = 2, .outputs = 2},
                                    {.number = 2, .name = "sysdefault", .inputs = 2},
                                    {.number = 3, .name = "default", .inputs = 2, .default_input = true}};
  EXPECT_EQ(choose_device(devices, "2", Side::input).number, 2);
  EXPECT_EQ(choose_device(devices, "", Side::input).number, 3);
  EXPECT_EQ(choose_device(devices, "Default", Side::input).number, 3);
  EXPECT_EQ(choose_device(devices, "usb", Side::output).number, 1);
  EXPECT_THAT([&] { choose_device(devices, "usb", Side::input); },
              ThrowsMessage<AudioError>(HasSubstr("0 'USB Microphone', 1 'USB Audio'")));
  EXPECT_THAT([&] { choose_device(devices, "0", Side::output); },
              ThrowsMessage<AudioError>(HasSubstr("no sound output is '0'")));
}

}  // namespace
}  // namespace ecall::audio
