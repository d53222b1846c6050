// The events of a live end, as they happen: a ladder for a person, or JSON.
#pragma once

#include <array>

#include "ecall/cli/console.h"
#include "ecall/lab/live/event_words.h"

namespace ecall::cli {

/// With a mark and a colour for their tone.
Cell marked(const lab::live::Words& words);

class LiveView {
 public:
  LiveView(std::FILE* stream, bool json) : out_(stream), json_(json) {}

  /// `keys` is empty when there are none to press.
  void begin(lab::live::Side side, const std::string& details, const std::string& keys) const;
  void show(const lab::live::Event& event);

 private:
  void show_signal(const lab::Signal& signal, const std::string& label);
  void show_contents(const lab::live::Event& event) const;

  Console out_;
  bool json_;
  std::array<lab::Signal, 2> latest_{};  ///< on each channel
};

}  // namespace ecall::cli
