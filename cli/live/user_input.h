// What a person can do to a running call: press keys, and interrupt it.
#pragma once

#include <termios.h>

#include <array>
#include <csignal>
#include <optional>

namespace ecall::cli {

/// While it lives, Ctrl-C and the other signals to end are only noted, so that the program can finish its files, and a
/// closed pipe is an error of write(). There is one at a time.
class Interruption {
 public:
  Interruption();
  ~Interruption();
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;

  bool happened() const;

 private:
  static constexpr std::array signals{SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE};
  std::array<struct sigaction, signals.size()> before_{};
};

/// Single keys from the controlling terminal, which is restored afterwards.
class Keyboard {
 public:
  /// Stays inactive with no terminal, in the background, or if another program already takes single keys.
  Keyboard();
  ~Keyboard();
  Keyboard(const Keyboard&) = delete;
  Keyboard& operator=(const Keyboard&) = delete;

  bool active() const { return terminal_ >= 0; }

  /// Does not wait.
  std::optional<char> next_key() const;

 private:
  int terminal_ = -1;
  termios before_{};
};

}  // namespace ecall::cli
