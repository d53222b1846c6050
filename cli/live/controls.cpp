#include "ecall/cli/live/controls.h"

#include <cctype>

namespace ecall::cli {

using lab::live::Wish;

Controls::Controls(Of end, bool with_keys) : end_(end) {
  if (with_keys) keyboard_.emplace();
}

std::string Controls::help() const {
  if (!keyboard_ || !keyboard_->active()) return "";
  const std::string operators = "r request the MSD · c clear down · h hang up";
  if (end_ == Of::server) return "for every call, " + operators + "; q quit";
  return end_ == Of::psap ? operators : "h hang up";
}

bool Controls::wants_to_stop() {
  while (const auto key = keyboard_ ? keyboard_->next_key() : std::nullopt) {
    const int letter = std::tolower(static_cast<unsigned char>(*key));
    if (letter == 'r') waiting_.push_back(Wish::request_msd);
    if (letter == 'c') waiting_.push_back(Wish::clear_down);
    if (letter == 'h' && end_ == Of::server) waiting_.push_back(Wish::hang_up);
    quit_ = quit_ || letter == 'q' || (letter == 'h' && end_ != Of::server);
  }
  return quit_ || interruption_.happened();
}

std::optional<Wish> Controls::next_wish() {
  if (wants_to_stop() && end_ != Of::server) return Wish::hang_up;
  if (waiting_.empty()) return std::nullopt;
  const Wish wish = waiting_.front();
  waiting_.pop_front();
  return wish;
}

}  // namespace ecall::cli
