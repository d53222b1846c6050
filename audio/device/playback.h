// Frames at 8000 Hz, out through a card. A lane is one signal: a single lane plays on the left and the right, and of
// two the first plays on the left. On a mono card, or with a chosen channel, they are added together.
#pragma once

#include <initializer_list>

#include "ecall/audio/device/card_stream.h"
#include "ecall/codecs/resampler.h"

namespace ecall::audio {

/// A frame for each lane.
using LanesIn = std::initializer_list<std::span<const std::int16_t, link_frame_samples>>;

class Playback {
 public:
  /// Uses the output, rate and latency of the settings. Throws AudioError, as do play() and finish().
  Playback(const DeviceSettings& settings, std::size_t lanes);

  /// Waits until the card has room. For a caller that has no other clock.
  void play(LanesIn frames);

  /// Waits until all has been heard.
  void finish();

  int drop_outs() const { return card_.drop_outs(); }

 private:
  friend class Duplex;

  void queue(LanesIn frames);
  void trim(double ppm);
  /// Adds silence, or if negative leaves out that much of what is queued next.
  void jump(Seconds time);

  CardStream card_;
  Seconds reserve_;
  float gain_;
  bool on_both_sides_;
  bool begun_ = false;
  std::size_t to_leave_out_ = 0;
  std::vector<codecs::Resampler> resamplers_;
  std::vector<float> resampled_;
  std::vector<float> interleaved_;
};

}  // namespace ecall::audio
