#include "ecall/cli/live/user_input.h"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <utility>

namespace ecall::cli {
namespace {

std::atomic<bool> interrupted{false};

void note_interruption(int /*signal*/) { interrupted = true; }

}  // namespace

Interruption::Interruption() {
  interrupted = false;
  for (std::size_t i = 0; i < signals.size(); ++i) {
    struct sigaction action {};  // no SA_RESTART, so that a blocked call returns
    action.sa_handler = signals[i] == SIGPIPE ? SIG_IGN : note_interruption;
    sigaction(signals[i], &action, &before_[i]);
    if (signals[i] == SIGHUP && before_[i].sa_handler == SIG_IGN) sigaction(SIGHUP, &before_[i], nullptr);  // nohup
  }
}

Interruption::~Interruption() {
  for (std::size_t i = 0; i < signals.size(); ++i) sigaction(signals[i], &before_[i], nullptr);
}

bool Interruption::happened() const { return interrupted; }

Keyboard::Keyboard() : terminal_(open("/dev/tty", O_RDONLY | O_NONBLOCK | O_CLOEXEC)) {
  if (!active()) return;
  if (tcgetpgrp(terminal_) != getpgrp() || tcgetattr(terminal_, &before_) != 0 || (before_.c_lflag & ICANON) == 0) {
    close(std::exchange(terminal_, -1));
    return;
  }
  termios single_keys = before_;
  single_keys.c_lflag &= ~static_cast<tcflag_t>(ICANON | ECHO);
  single_keys.c_cc[VMIN] = 1;
  single_keys.c_cc[VTIME] = 0;
  single_keys.c_cc[VSUSP] = _POSIX_VDISABLE;  // Ctrl-Z would hand the shell a terminal in this state
  tcsetattr(terminal_, TCSANOW, &single_keys);
}

Keyboard::~Keyboard() {
  if (!active()) return;
  tcsetattr(terminal_, TCSANOW, &before_);
  close(terminal_);
}

std::optional<char> Keyboard::next_key() const {
  char key = 0;
  return active() && read(terminal_, &key, 1) == 1 ? std::optional(key) : std::nullopt;
}

}  // namespace ecall::cli
