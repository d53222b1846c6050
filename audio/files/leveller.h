#pragma once

#include <optional>
#include <string>

namespace ecall::audio {

/// The gain for one channel whose samples 16 bits may not hold. It is 1 unless they would clip or vanish. It follows
/// the peak of the audio still to come, so it has settled before a signal begins.
class Leveller {
 public:
  /// `peak` covers the samples that the gain is for, and a stretch after them.
  float gain_for(float peak);

  /// At the end: what the user should know about the level, if anything.
  std::optional<std::string> note() const;

 private:
  float gain_ = 1;
  float highest_ = 0;
};

}  // namespace ecall::audio
