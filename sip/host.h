// What the dialogs and the registration of an agent share.
#pragma once

#include <sofia-sip/nta.h>

#include "ecall/sip/agent.h"
#include "ecall/sip/message_dump.h"
#include "ecall/sip/tls.h"

namespace ecall::sip {

using Clock = std::chrono::steady_clock;

struct Host {
  AgentSettings settings;
  nta_agent_t* agent = nullptr;
  std::optional<Tls> tls{};
  MessageDump* dump = nullptr;  ///< if there is a tap
  std::vector<Event> events{};
  std::vector<Notice> notices{};
  std::vector<CallId> owing{};  ///< calls with a response that waits for the next poll

  /// Our address, on the interface that leads to `peer`. Throws SipError.
  Address local_towards(const Address& peer) const;

  /// How others reach `local`, in angle brackets.
  std::string contact_at(Address local) const;

  /// With a number in place of its name, which may block. Throws SipError.
  Address resolve(Address target);

  /// For a response that Sofia made up.
  std::string why_unanswered(int status) const;

  std::optional<std::string> take_tls_problem(const Address& peer) {
    return tls ? tls->take_problem(peer.host) : std::nullopt;
  }
};

}  // namespace ecall::sip
