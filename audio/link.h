// A live line: one frame in and one frame out, every 20 ms of the line's own time.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace ecall::audio {

inline constexpr std::size_t link_frame_samples = 160;

class Link {
 public:
  virtual ~Link() = default;

  /// Waits for the next frame, at 8000 Hz. False when the line has ended, or a signal has interrupted the wait.
  virtual bool read(std::span<std::int16_t, link_frame_samples> heard) = 0;

  /// Once after each read(). False when the line has ended.
  virtual bool write(std::span<const std::int16_t, link_frame_samples> sent) = 0;

  /// What the user should know since the last call, such as drop-outs or a silent input.
  virtual std::vector<std::string> take_notes() { return {}; }

  /// How often audio has been lost on our own side so far.
  virtual int drop_outs() const { return 0; }
};

}  // namespace ecall::audio
