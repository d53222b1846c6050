// What the rules of NG-eCall share.
#pragma once

#include "ecall/lab/diagnosis/exchange.h"
#include "ecall/sip/message.h"

namespace ecall::lab::diagnosis {

/// No standard says how soon an end must act. This is T5's wait for the modem.
inline constexpr std::chrono::seconds time_to_act{5};

/// A SIP message of a record, read.
struct SeenSip : sip::Message {
  modem::Samples at{};
  bool uplink = true;

  /// What the unit called, in lower case. A proxy replaces the Request-URI, and leaves the URN in To.
  std::string called_uri() const;

  /// Adds a finding that begins with the message's name.
  void warn(Findings& findings, const char* code, const std::string& text, Severity severity = Severity::warning) const;
};

/// Empty for anything but a SIP message that is seen for the first time.
std::optional<SeenSip> read_seen(const Signalling& message);

void check_packing(const SeenSip& seen, Findings& findings);
void check_offer(const SeenSip& invite, Findings& findings);
void check_offer_and_answer(const SeenSip& request, const SeenSip& response, Findings& findings);

}  // namespace ecall::lab::diagnosis
