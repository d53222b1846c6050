// The events of many calls at once, as they happen: a line for each step that matters to a person, or JSON.
#pragma once

#include <map>

#include "ecall/cli/views/console.h"
#include "ecall/lab/live/sip_server.h"

namespace ecall::cli {

class ServerView {
 public:
  ServerView(std::FILE* stream, bool json) : out_(stream), json_(json) {}

  /// `keys` is empty when there are none to press.
  void begin(const sip::Address& address, const lab::live::Desk& desk, const std::string& keys) const;
  void show(psap::CallId call, const lab::live::Event& event);
  void note(const std::string& text) const;
  void end(const lab::live::ServerTotals& totals) const;

 private:
  void show_words(psap::CallId call, const lab::live::Event& event) const;

  Console out_;
  bool json_;
  std::map<psap::CallId, std::string> callers_;
};

}  // namespace ecall::cli
