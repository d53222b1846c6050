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
};

/// Empty if the bytes are no well-formed request or response.
std::optional<Message> parse_message(std::string_view bytes);

/// "Busy Here" for 486. Empty for a status that has no standard phrase.
std::string_view status_phrase(int status);

}  // namespace ecall::sip
