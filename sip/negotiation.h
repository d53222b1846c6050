// The offers and answers of one call (RFC 3264), and the Media that they set up.
#pragma once

#include <functional>

#include "ecall/sip/agent.h"

namespace ecall::sip {

class Negotiation {
 public:
  /// `host` is the one to take RTP on.
  Negotiation(const AgentSettings& settings, std::string host) : settings_(settings), host_(std::move(host)) {}

  /// A later offer keeps the streams and the payload types that the call has had (section 8). Throws SipError.
  std::string offer(const std::function<void(Session&)>& change = {});

  /// Our last description as an offer, for a refresh that changes nothing.
  std::string repeat();

  /// Empty, with nothing changed, if no stream of it is usable. Throws SipError.
  std::optional<std::string> answer(const std::string& offer);

  /// Each provisional response may bring one, and the final one too. With none, true if there has been one.
  bool take_answer(const std::optional<std::string>& answer);

  /// Our offer was refused.
  void withdraw() { awaits_answer_ = false; }

  bool awaits_answer() const { return awaits_answer_; }
  bool awaits_resources() const { return known_ && known_->resources == Resources::awaited; }

  /// Our offer awaited its bearer, and the answer has taken that up.
  bool owes_bearer() const { return known_ && known_->awaits_bearer && known_->resources != Resources::unstated; }

  /// Null until the first description, and after release().
  const std::shared_ptr<Media>& media() const { return media_; }
  void release() { media_.reset(); }

 private:
  void open_media();
  std::string publish(const std::function<std::string(const LocalMedia&)>& write);

  const AgentSettings& settings_;
  std::string host_;
  std::shared_ptr<Media> media_;
  std::optional<Session> known_;  ///< the last offer that held, ours or the peer's
  bool awaits_answer_ = false;
  std::string ours_;
  std::string peers_answer_;
  int version_ = 0;
};

}  // namespace ecall::sip
