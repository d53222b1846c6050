// Internal: the stages that a Path is made of. Lengths and places are in samples at 8 kHz.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "ecall/codecs/bearer.h"

namespace ecall::codecs {

using AudioIn = std::span<const std::int16_t>;
using AudioBuffer = std::vector<std::int16_t>;

class Stage {
 public:
  Stage() = default;
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  virtual ~Stage() = default;

  /// Appends the samples that are ready.
  virtual void process(AudioIn in, AudioBuffer& out) = 0;

  /// Appends the rest, at the end of the stream.
  virtual void flush(AudioBuffer& /*out*/) {}

  /// When a path is fed whole frames and this stage's input is at most `upstream` samples behind them: how far behind
  /// its output can be. Negative means ahead. A Line must have that much in flight.
  virtual std::int64_t backlog(std::int64_t upstream) const { return upstream; }
};

using StagePtr = std::unique_ptr<Stage>;

/// With no stages, it passes its input on.
StagePtr make_chain(std::vector<StagePtr> stages);
StagePtr make_codec_stage(const EncoderSettings& settings, std::unique_ptr<Bearer> bearer);
/// `before` carries the stream up to the frame that holds sample `at`, and `after` the rest.
StagePtr make_handover(StagePtr before, StagePtr after, std::int64_t at);
StagePtr make_resampler(double from_rate, double to_rate);
StagePtr make_drift(double ppm);
StagePtr make_gain(double factor);
StagePtr make_noise(double rms, base::Random random);
StagePtr make_line_filter();
StagePtr make_tone(double hz, double level_db);
StagePtr make_room(double direct_db, base::Random random);
/// Drops or repeats `shortest` to `longest` samples, every `mean_interval` on average.
StagePtr make_jitter_buffer(std::int64_t shortest, std::int64_t longest, double mean_interval, base::Random random);
StagePtr make_gap(std::int64_t length, std::int64_t at);
/// Inserts `count` zeros before sample `at`, or drops `-count` samples from there.
StagePtr make_slip(std::int64_t count, std::int64_t at);

}  // namespace ecall::codecs
