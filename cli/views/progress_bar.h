#pragma once

#include <chrono>
#include <cstdio>
#include <string>

namespace ecall::cli {

/// One line that is drawn over and over on a terminal. Anywhere else it writes nothing, so logs stay clean.
class ProgressBar {
 public:
  /// `unit` is what is counted, such as "trials".
  explicit ProgressBar(std::string unit, std::FILE* stream = stderr);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { clear(); }

  /// Draws ten times a second at most, so it can be called for every step.
  void update(std::size_t done, std::size_t total);

  /// Call it before printing anything else. The next update() brings the bar back.
  void clear();

 private:
  using Clock = std::chrono::steady_clock;

  void draw(const std::string& text) const;

  std::string unit_;
  std::FILE* stream_;
  bool enabled_;
  bool shown_ = false;
  Clock::time_point began_ = Clock::now();
  Clock::time_point drawn_;
};

}  // namespace ecall::cli
