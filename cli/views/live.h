// The events of a live end, as they happen: a ladder for a person, or JSON.
#pragma once

#include "ecall/cli/views/console.h"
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

 protected:
  const Console& out() const { return out_; }
  bool json() const { return json_; }

 private:
  void show_signal(const lab::Signal& signal, const std::string& label);
  void show_contents(const lab::live::Event& event) const;

  Console out_;
  bool json_;
  lab::RepeatFilter repeats_;
};

}  // namespace ecall::cli
