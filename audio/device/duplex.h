// Frames at 8000 Hz, in and out through sound cards, on the input's clock. The input and the output may be different
// cards. One lane is a line; two are a line each way, left and right. On a mono input both lanes hear the same.
#pragma once

#include "ecall/audio/device/clock_follower.h"
#include "ecall/audio/device/input_monitor.h"
#include "ecall/audio/device/playback.h"

namespace ecall::audio {

using LanesOut = std::initializer_list<std::span<std::int16_t, link_frame_samples>>;

class Duplex {
 public:
  /// Returns once both cards are running. Throws AudioError, as do read() and write() when a card goes away.
  Duplex(const DeviceSettings& settings, std::size_t lanes);

  /// Waits for a frame of each lane. False if a signal interrupted the wait.
  bool read(LanesOut frames);

  /// Once after each read(). Never waits.
  void write(LanesIn frames);

  /// Waits until all that was written has been played.
  void finish();

  /// Of the input and the output together.
  int drop_outs() const { return input_.drop_outs() + output_.drop_outs() + jumps_; }

  /// What the user should know since the last call.
  std::vector<std::string> take_notes();

 private:
  struct Lane {
    codecs::Resampler resampler;
    InputMonitor monitor;
    std::vector<std::int16_t> heard{};
  };

  void take_input();

  CardStream input_;
  Playback output_;
  float gain_;
  ClockFollower follower_;
  std::vector<Lane> lanes_;
  std::vector<float> interleaved_;
  std::vector<float> channel_;
  std::vector<float> resampled_;
  std::vector<std::string> notes_;
  int jumps_ = 0;
  int told_drop_outs_ = 0;
  Seconds next_telling_{};
};

}  // namespace ecall::audio
