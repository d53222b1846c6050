// A dialog from the peer's INVITE to the ACK of our answer.
#include <sofia-sip/nta_tport.h>
#include <sofia-sip/sip_header.h>
#include <sofia-sip/sip_status.h>
#include <sofia-sip/sip_tag.h>

#include "ecall/sip/dialog.h"

namespace ecall::sip {
namespace {

std::string display_name_of(const sip_from_t& from) {
  const Home home;
  const char* name = from.a_display;
  return std::string(text_of(text_of(name).starts_with('"') ? msg_unquote_dup(home.get(), name) : name));
}

/// Empty unless it is a URI that a request can be sent to.
std::string asserted_identity_of(const sip_t& invite) {
  const Home home;
  const Headers headers = headers_of(invite);
  const auto items = headers.items("P-Asserted-Identity");
  const url_t* url = items.empty() ? nullptr : url_make(home.get(), std::string(uri_in(items.front())).c_str());
  const bool usable =
      url != nullptr && (url->url_type == url_sip || url->url_type == url_sips || url->url_type == url_tel);
  return usable ? text_of(url) : "";
}

bool came_directly(const sip_t& invite) {
  return invite.sip_via->v_next == nullptr && invite.sip_record_route == nullptr;
}

/// Whether the caller's own idea of its address is wrong, as it is behind a NAT.
bool is_hidden(const sip_t& invite, const Address& source) {
  const std::optional<Address> contact = address_of(invite.sip_contact->m_url);
  const std::string_view port = text_of(invite.sip_via->v_port);
  const bool port_moved =
      source.transport == Transport::any && std::to_string(source.port) != (port.empty() ? "5060" : port);
  return came_directly(invite) && (!contact || contact->host != source.host || port_moved);
}

}  // namespace

void Dialog::take(nta_incoming_t* invite, const sip_t& message, const Address& source, const Address* registrar) {
  keep_invite(invite);
  leg_ = nta_leg_tcreate(host_.agent, on_request, as_magic<nta_leg_magic_t>(this), SIPTAG_CALL_ID(message.sip_call_id),
                         SIPTAG_FROM(message.sip_to), SIPTAG_TO(message.sip_from),
                         NTATAG_REMOTE_CSEQ(message.sip_cseq->cs_seq), TAG_END());
  if (leg_ == nullptr) return respond({invite, status::service_unavailable});
  nta_incoming_tag(invite, nta_leg_tag(leg_, nullptr));
  nta_leg_server_route(leg_, message.sip_record_route, message.sip_contact);
  state_ = State::ringing;

  if (is_hidden(message, source)) flow_ = to_uri(source);
  if (source.transport != Transport::any &&
      (came_directly(message) || message.sip_record_route != nullptr || host_.tls))
    connection_ = nta_incoming_transport(host_.agent, invite, nullptr);
  peer_allows_update_ = SIP_IS_ALLOWED(message.sip_allow, sip_method_update);
  peer_acknowledges_progress_ = supports(message, "100rel");

  Content content = content_of(&message);
  peers_offer_ = content.sdp;
  answer_ = {.request = invite, .headers = target_headers() + timer_.grant(message)};
  if (content.msd) answer_.msd_id = content.msd->id;
  const std::string asserted = asserted_identity_of(message);
  report(Incoming{.request_uri = text_of(message.sip_request->rq_url),
                  .caller_name = display_name_of(*message.sip_from),
                  .caller_uri = text_of(message.sip_from->a_url),
                  .sip_call_id = std::string(text_of(message.sip_call_id->i_id)),
                  .msd = content.msd ? std::optional(content.msd->bytes) : std::nullopt,
                  .defects = std::move(content.defects),
                  .asserted_identity = asserted,
                  .position = content.position,
                  .way_back = way_back(message, source, registrar, asserted)});
}

/// A network is asked for the caller's identity. A caller that needs none is called at its Contact.
Dial Dialog::way_back(const sip_t& invite, const Address& source, const Address* registrar,
                      const std::string& asserted) const {
  const bool by_network = invite.sip_record_route != nullptr || (registrar != nullptr && !came_directly(invite));
  Dial dial{source,
            !asserted.empty() ? asserted : text_of(by_network ? invite.sip_from->a_url : invite.sip_contact->m_url)};
  if (by_network && registrar != nullptr) dial.target = *registrar;
  // Not a name, whose lookup would hold up the other calls.
  const std::optional<Address> contact = address_of(invite.sip_contact->m_url);
  if (!by_network && flow_.empty() && !host_.tls && contact && Endpoint::numeric(contact->host, 0))
    dial.target = *contact;
  dial.target.user.clear();
  dial.is_callback = true;
  return dial;
}

void Dialog::keep_invite(nta_incoming_t* invite) {
  if (progress_ != nullptr) nta_reliable_destroy(std::exchange(progress_, nullptr));
  if (incoming_invite_ != nullptr) nta_incoming_destroy(incoming_invite_);
  incoming_invite_ = invite;
  if (invite != nullptr) nta_incoming_bind(invite, on_ack_or_cancel, as_magic<nta_incoming_magic_t>(this));
}

std::optional<ControlBlock> Dialog::ack_for(std::optional<bool> msd_received) const {
  return answer_.msd_id && msd_received ? std::optional(ControlBlock{answer_.msd_id, *msd_received}) : std::nullopt;
}

void Dialog::ring() {
  if (state_ != State::ringing) return;
  const auto answer = peers_offer_ ? negotiation_.answer(*peers_offer_) : std::nullopt;
  respond({incoming_invite_, status::ringing, {.sdp = answer}, target_headers()});
}

void Dialog::accept(std::optional<bool> msd_received) {
  if (state_ != State::ringing) return;
  answer_.content.control = ack_for(msd_received);
  Ended refusal{false, status::not_acceptable_here, "the caller offered no codec that we have"};
  try {
    answer_.content.sdp = peers_offer_ ? negotiation_.answer(*peers_offer_) : negotiation_.offer();
    if (answer_.content.sdp) return send_progress() ? void() : send_answer();
  } catch (const SipError& error) {
    refusal = {false, status::service_unavailable, error.what()};
  }
  report(refusal);
  refuse(refusal.status, msd_received);
}

/// False if the caller has nothing to wait for.
bool Dialog::send_progress() {
  if (!negotiation_.awaits_resources() || !peer_acknowledges_progress_) return false;
  const Home home;
  const Body body = compose({.sdp = answer_.content.sdp}, Carrier::invite, {});
  const std::string headers = target_headers() + body.headers;
  progress_ = nta_reliable_treply(incoming_invite_, on_prack, as_magic<nta_reliable_magic_t>(this),
                                  status::session_progress, sip_status_phrase(status::session_progress),
                                  SIPTAG_REQUIRE_STR("precondition"), SIPTAG_HEADER_STR(headers.c_str()),
                                  SIPTAG_PAYLOAD(payload_of(home, body.payload)), TAG_END());
  if (progress_ == nullptr) return false;
  if (host_.dump != nullptr) host_.dump->keep(nta_incoming_getresponse(incoming_invite_));
  answer_.content.sdp.reset();
  state_ = State::reserving;
  reserving_until_ = Clock::now() + std::chrono::seconds(5);
  return true;
}

/// With no message, the PRACK never came.
int Dialog::on_prack(nta_reliable_magic_t* self, nta_reliable_t* /*progress*/, nta_incoming_t* prack,
                     const sip_t* message) {
  Dialog& dialog = *reinterpret_cast<Dialog*>(self);
  if (message == nullptr) {
    dialog.end({.reason = "the caller sent no PRACK"});
  } else {
    dialog.progress_acknowledged_ = true;
    dialog.handle_offer(prack, *message);
  }
  return 0;
}

void Dialog::send_answer() {
  state_ = State::established;
  respond(std::exchange(answer_, {}));
}

void Dialog::refuse(int status, std::optional<bool> msd_received, const std::string& headers) {
  if (!unanswered()) return;
  respond({incoming_invite_, status, {.control = ack_for(msd_received)}, headers});
  state_ = State::over;
  negotiation_.release();
}

int Dialog::on_ack_or_cancel(nta_incoming_magic_t* self, nta_incoming_t* /*invite*/, const sip_t* message) {
  reinterpret_cast<Dialog*>(self)->handle_ack_or_cancel(message);
  return 0;
}

/// With no message, the ACK never came.
void Dialog::handle_ack_or_cancel(const sip_t* message) {
  if (message != nullptr && message->sip_request->rq_method == sip_method_cancel) {
    if (!unanswered()) return;
    respond({incoming_invite_, status::request_terminated});
    return end({true, status::request_terminated, "the caller gave up"});
  }
  if (unanswered()) return;
  keep_invite(nullptr);
  if (state_ == State::clearing && bye_waits_) return send_bye();
  if (!established()) return;
  if (message == nullptr) return drop({.reason = "the caller sent no ACK"});
  if (negotiation_.awaits_answer() && !negotiation_.take_answer(content_of(message).sdp))
    drop({.reason = "the caller's answer has no codec that was offered"});
}

}  // namespace ecall::sip
