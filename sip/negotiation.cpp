#include "ecall/sip/negotiation.h"

namespace ecall::sip {

void Negotiation::open_media() {
  if (media_) return;
  media_ = std::make_shared<Media>(host_, settings_.rtp_ports);
  media_->set_tap(settings_.tap);
}

/// The version in o= rises by one for a change, and only then.
std::string Negotiation::publish(const std::function<std::string(const LocalMedia&)>& write) {
  LocalMedia local{settings_.advertised.empty() ? host_ : settings_.advertised, media_->port(), version_,
                   media_->key()};
  if (version_ != 0 && write(local) == ours_) return ours_;
  local.version = ++version_;
  return ours_ = write(local);
}

std::string Negotiation::offer(const std::function<void(Session&)>& change) {
  open_media();
  if (!known_) known_ = session_to_offer(settings_.codecs, settings_.listen.transport == Transport::tls);
  Session& session = *known_;
  if (change) change(session);
  media_->expect(session);
  publish([&](const LocalMedia& local) { return make_session_offer(local, session); });
  return repeat();
}

std::string Negotiation::repeat() {
  awaits_answer_ = true;
  peers_answer_.clear();
  return ours_;
}

std::optional<std::string> Negotiation::answer(const std::string& offer) {
  const std::optional<Session> session = parse_session(offer, settings_.codecs);
  // A call that has SRTP keeps it.
  if (!session || (known_ && known_->key && !session->key)) return std::nullopt;
  open_media();
  media_->start(*session);
  known_ = session;
  return publish([&](const LocalMedia& local) { return make_answer(local, *session); });
}

bool Negotiation::take_answer(const std::optional<std::string>& answer) {
  if (!answer || answer == peers_answer_) return !awaits_answer_;
  const std::optional<Session> session = parse_session(*answer, settings_.codecs);
  if (!session || !media_ || !known_ || session->key.has_value() != known_->key.has_value()) return false;
  try {
    media_->start(*session, known_->formats);
  } catch (const SipError&) {
    return false;
  }
  if (known_->awaits_bearer) known_->resources = session->resources;
  peers_answer_ = *answer;
  awaits_answer_ = false;
  return true;
}

}  // namespace ecall::sip
