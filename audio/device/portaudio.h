// Internal: keeping PortAudio started, and quiet.
#pragma once

#include <csignal>
#include <vector>

#include "ecall/audio/device/devices.h"

namespace ecall::audio {

/// Goes around calls into PortAudio. ALSA and JACK print about every device that they try, so standard error is shut
/// meanwhile. Signals are held back too, so that the threads which PortAudio starts never take one that is meant for
/// us.
class Hush {
 public:
  Hush();
  ~Hush();
  Hush(const Hush&) = delete;
  Hush& operator=(const Hush&) = delete;

 private:
  int standard_error_;
  sigset_t signals_{};
};

/// The library is started while any of these lives. For one thread at a time.
class PortAudio {
 public:
  PortAudio();
  ~PortAudio();
  PortAudio(const PortAudio&) = delete;
  PortAudio& operator=(const PortAudio&) = delete;

  std::vector<Device> devices() const;
};

}  // namespace ecall::audio
