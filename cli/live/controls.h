#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>

#include "ecall/cli/live/user_input.h"
#include "ecall/lab/live/call.h"

namespace ecall::cli {

/// Keys and signals, as wishes.
class Controls {
 public:
  enum class Of : std::uint8_t { ivs, psap, server };  ///< a server's keys are for every call

  Controls(Of end, bool with_keys);

  /// Empty when there are no keys to press.
  std::string help() const;

  /// An end with one call stops by hanging up. Other wishes are kept for next_wish().
  bool wants_to_stop();
  std::optional<lab::live::Wish> next_wish();

 private:
  Of end_;
  Interruption interruption_;  // first, so that no signal ends the program while the terminal is changed
  std::optional<Keyboard> keyboard_;
  std::deque<lab::live::Wish> waiting_;
  bool quit_ = false;
};

}  // namespace ecall::cli
