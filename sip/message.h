// One whole SIP message, read from its bytes with no agent and no socket.
#pragma once

#include "ecall/sip/body.h"

namespace ecall::sip {

struct Message {
  std::string method;        ///< of the request, or of the one that is answered
  int status = 0;            ///< 0 in a request
  std::string request_uri;   ///< empty in a response
  bool sos_contact = false;  ///< the mark of an emergency registration (TS 24.229, 7.2A.13)
  Content content;
  Headers headers{};
  std::string phrase{};  ///< of a response
  bool cut = false;      ///< it ends before its headers do, or before its Content-Length says

  /// "INVITE", or "200 (INVITE)".
  std::string name() const { return status == 0 ? method : std::to_string(status) + " (" + method + ")"; }

  bool is_request(std::string_view wanted) const { return status == 0 && method == wanted; }

  /// An INVITE that begins a call.
  bool sets_up() const { return is_request("INVITE") && parameter_in(headers.value("To"), "tag").empty(); }

  /// The same for a request and its responses, on every hop.
  std::string transaction() const;
};

/// Whether it is a request line or a status line. It has no LF.
bool is_start_line(std::string_view line);

/// Takes what it can. Empty unless the bytes begin with a start line.
std::optional<Message> read_message(std::string_view bytes);

/// The same, but empty unless Sofia-SIP finds the message well-formed.
std::optional<Message> parse_message(std::string_view bytes);

/// "Busy Here" for 486. Empty for a status that has no standard phrase.
std::string_view status_phrase(int status);

}  // namespace ecall::sip
