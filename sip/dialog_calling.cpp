// A dialog from our INVITE to its answer.
#include <fmt/core.h>
#include <sofia-sip/nta_tport.h>
#include <sofia-sip/sip_header.h>
#include <sofia-sip/sip_tag.h>
#include <sofia-sip/sip_util.h>

#include "ecall/base/text.h"
#include "ecall/sip/dialog.h"

namespace ecall::sip {

void Dialog::dial(Dial dial) {
  const Home home;
  dial_ = std::move(dial);
  const std::string& identity = host_.settings.identity;
  const std::string from = dial_.caller_name + (identity.empty() ? contact_ : "<" + identity + ">");
  const std::string to = "<" + (dial_.to.empty() ? dial_.request_uri : dial_.to) + ">";
  leg_ = nta_leg_tcreate(host_.agent, on_request, as_magic<nta_leg_magic_t>(this), SIPTAG_FROM_STR(from.c_str()),
                         SIPTAG_TO_STR(to.c_str()), SIPTAG_CALL_ID(sip_call_id_create(home.get(), nullptr)), TAG_END());
  if (leg_ == nullptr) throw SipError("cannot call " + base::printable(dial_.request_uri) + ": it is no valid URI");
  nta_leg_tag(leg_, nullptr);

  Content content{.sdp = negotiation_.offer(
                      [this](Session& session) { session.lists_evs = session.awaits_bearer = dial_.as_in_5gs; })};
  if (dial_.msd) content.msd = {msd_id_ = new_content_id(), *dial_.msd};
  invite_body_ = compose(content, Carrier::invite, {});
  invite_body_.headers += target_headers(dial_.msd || dial_.takes_msd);
  if (dial_.is_callback) invite_body_.headers += "Priority: psap-callback\r\n";
  if (!send_invite())
    throw SipError("cannot send an INVITE to " + to_uri(dial_.target) + ": check the address and the transport");
  state_ = State::calling;
}

bool Dialog::send_invite(const std::string& headers) {
  const std::string target = to_uri(dial_.target);
  Body body{invite_body_.headers + headers, invite_body_.payload};
  // A service URN has no room for the number that was dialled (RFC 6881, 9.2).
  if (!dial_.target.user.empty() && dial_.request_uri.starts_with("urn:"))
    body.headers += "Route: <" + target + ";lr>\r\n";
  ++attempts_;
  last_rseq_.clear();
  outgoing_invite_ = &send({sip_method_invite, body, dial_.request_uri, target},
                           [this](int status, const sip_t* response) { handle_invite_response(status, response); });
  return outgoing_invite_->pending();
}

bool Dialog::peer_responded() const {
  return outgoing_invite_ == nullptr || attempts_ > 1 || outgoing_invite_->has_response();
}

void Dialog::handle_invite_response(int status, const sip_t* message) {
  if (state_ != State::calling && state_ != State::cancelling) return;
  if (is_made_up(message)) return status < status::ok ? void() : end({.reason = host_.why_unanswered(status)});
  if (status < status::ok) return handle_progress(*message);
  if (status < status::first_failure) return handle_answer(*message);
  if (state_ == State::calling && try_again(status, *message)) return;
  if (status::is_challenge(status))
    note(host_.settings.credentials.password.empty() ? "the call needs a password"
                                                     : "the user or the password is refused");
  end({false, status, std::string(text_of(message->sip_status->st_phrase)), ack_in(read(message))});
}

void Dialog::handle_progress(const sip_t& message) {
  constexpr std::size_t most_forks = 16;
  if (message.sip_rseq != nullptr && message.sip_to->a_tag != nullptr && last_rseq_.size() < most_forks) {
    const unsigned long number = message.sip_rseq->rs_response;
    const auto [last, is_first] = last_rseq_.try_emplace(message.sip_to->a_tag, number);
    if (!is_first && number != last->second + 1) return;  // RFC 3262, section 4
    last->second = number;

    // The leg takes no tag or route yet, since another fork may answer.
    const Home home;
    std::string headers = header_text("To", message.sip_to);
    for (const sip_route_t* hop = sip_route_reverse(home.get(), message.sip_record_route); hop != nullptr;
         hop = hop->r_next)
      headers += header_text("Route", hop);
    const bool routed = message.sip_contact != nullptr && !host_.tls;
    const ClientRequest::Parts update{
        sip_method_update,
        {headers, {}},
        message.sip_contact != nullptr ? text_of(message.sip_contact->m_url) : dial_.request_uri,
        routed ? "" : to_uri(dial_.target)};
    ClientRequest::Parts prack = update;
    prack.method = sip_method_prack;
    prack.body.headers += fmt::format("RAck: {} {} INVITE\r\n", number, message.sip_cseq->cs_seq);
    send(std::move(prack), [this, update](int status, const sip_t* /*response*/) {
      if (status == status::ok) report_bearer(update);
    });
  }
  if (state_ == State::calling) negotiation_.take_answer(content_of(&message).sdp);
}

/// RFC 3312, section 7. Our bearer has been there all along.
void Dialog::report_bearer(ClientRequest::Parts update) {
  if (state_ != State::calling || !negotiation_.owes_bearer()) return;
  const Body body = compose({.sdp = negotiation_.offer([](Session& session) { session.awaits_bearer = false; })},
                            Carrier::invite, {});
  update.body = {update.body.headers + target_headers() + body.headers, body.payload};
  send(std::move(update), [this](int status, const sip_t* response) {
    if (status >= status::ok && !negotiation_.take_answer(content_of(response).sdp)) negotiation_.withdraw();
  });
}

bool Dialog::try_again(int status, const sip_t& message) {
  constexpr int most_attempts = 6;
  if (attempts_ >= most_attempts) return false;
  negotiation_.repeat();
  if (status == status::session_interval_too_small && message.sip_min_se != nullptr)
    return send_invite(fmt::format("Session-Expires: {0}\r\nMin-SE: {0}\r\n", message.sip_min_se->min_delta));
  if (!status::is_redirect(status) || !dial_.follows_redirects) return false;

  const sip_contact_t* best = nullptr;
  for (const sip_contact_t* contact = message.sip_contact; contact != nullptr; contact = contact->m_next) {
    const auto target = address_of(contact->m_url);
    // A redirect must not take the MSD out of TLS.
    if (!target || (target->transport == Transport::tls) != host_.tls.has_value() ||
        (best != nullptr && sip_q_value(contact->m_q) <= sip_q_value(best->m_q)))
      continue;
    best = contact;
    dial_.target = *target;
  }
  if (best == nullptr) return false;
  if (best->m_url->url_user != nullptr || !dial_.request_uri.starts_with("urn:"))
    dial_.request_uri = text_of(best->m_url);
  note(fmt::format("{}: the call goes on to {}", status_line_of(status, &message), to_uri(dial_.target)));
  return send_invite();
}

std::optional<bool> Dialog::ack_in(const Content& content) {
  if (!content.control || !content.control->ack_of || msd_id_.empty()) return std::nullopt;
  std::string_view ref = base::trim(*content.control->ack_of, "<> ");
  base::take(ref, "cid:");
  if (ref == msd_id_) return content.control->received;
  note(fmt::format("the ack is for {}, and the MSD's Content-ID is {}: it does not count",
                   base::quote(ref.substr(0, 100)), base::quote(msd_id_)));
  return std::nullopt;
}

void Dialog::handle_answer(const sip_t& message) {
  nta_leg_rtag(leg_, message.sip_to->a_tag);
  nta_leg_client_route(leg_, message.sip_record_route, message.sip_contact);
  // Only this connection's certificate is known to be the peer's.
  if (host_.tls) connection_ = nta_outgoing_transport(outgoing_invite_->transaction());
  send_ack(message);
  if (state_ == State::cancelling) return send_bye();

  Content content = read(&message);
  const std::optional<bool> received = ack_in(content);
  if (!negotiation_.take_answer(content.sdp)) {
    const char* why = !content.sdp ? "it answered with no session description"
                      : host_.tls  ? "its answer has no SRTP key, or no codec that was offered"
                                   : "its answer has no codec that was offered";
    return drop({.reason = why, .msd_received = received});
  }
  state_ = State::established;
  peer_allows_update_ = SIP_IS_ALLOWED(message.sip_allow, sip_method_update);
  timer_.follow(message);
  media()->restart_timeout();
  report(Answered{received});
  if (content.control) content.control->ack_of.reset();
  handle_control(content);
}

}  // namespace ecall::sip
