#include <gtest/gtest.h>

#include "support/speech.h"

namespace ecall::codecs {
namespace {

Signal over_line(std::string_view description, Signal signal) {
  Line line(description, 1);
  for (std::size_t start = 0; start < signal.size(); start += 160) {
    const auto frame = std::span(signal).subspan(start).first<160>();
    line.process(frame, frame);
  }
  return signal;
}

TEST(Line, DelaysBy100MsUnlessToldOtherwise) {
  const Signal in = sweep(4800);
  const std::vector<std::pair<std::string, std::size_t>> added{
      {"clean", 800},          {"amr-12.2", 800},          {"amr-wb-12.65", 800},
      {"drift:100,g722", 800}, {"slip:-80@0.2,alaw", 800}, {"alaw,delay:0", 0},
      {"delay:7,gsm-fr", 0},   {"delay:250,g722", 0},      {"g722,delay:0", 536}};
  for (const auto& [description, delay] : added) {
    Signal expected = through(description, in);
    expected.insert(expected.begin(), delay, 0);
    expected.resize(in.size());
    EXPECT_EQ(over_line(description, in), expected) << description;
  }
}

/// Frames of silence after the first second of a steady tone.
int drop_outs(std::string_view description, int seconds) {
  Line line(description, 1);
  const Signal in = tone(500, 160);
  Signal out(160);
  int count = 0;
  for (int frame = 0; frame < seconds * 50; ++frame) {
    line.process(SignalView(in).first<160>(), std::span(out).first<160>());
    if (frame >= 50 && out[0] == 0 && rms(out) == 0) ++count;
  }
  return count;
}

TEST(Line, RunsForMinutesWithoutDropOuts) {
  for (const auto* description : {"drift:-500,alaw", "drift:500,g722,delay:0", "g722,drift:-100,g722"}) {
    EXPECT_EQ(drop_outs(description, 180), 0) << description;
  }
}

TEST(Line, WaitsWholeFramesOnceDriftHasUsedItsReserve) {
  // One more minute at 2000 ppm is six frames short.
  EXPECT_NEAR(drop_outs("drift:-2000", 240), 6, 1);
}

}  // namespace
}  // namespace ecall::codecs
