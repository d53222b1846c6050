// A link on two file descriptors, in lock step: 16-bit little-endian frames, one out for each one in, at any speed.
#pragma once

#include <functional>
#include <memory>

#include "ecall/audio/link.h"

namespace ecall::audio {

struct StreamSettings {
  int input = 0;  ///< the descriptors stay the caller's
  int output = 1;
  bool write_first = false;  ///< a frame of silence goes out before the first read, which starts a loop of two ends
  /// Asked every 50 ms while the far end keeps the link waiting, and after a signal. False ends the wait and the line.
  std::function<bool()> keep_waiting{};
};

/// A short last frame is filled up with silence. A closed pipe ends the line, provided that the process ignores
/// SIGPIPE. Throws AudioError for a terminal, and the link does for any other failure to read or write.
std::unique_ptr<Link> open_stream_link(StreamSettings settings);

}  // namespace ecall::audio
