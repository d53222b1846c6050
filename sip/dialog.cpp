#include "ecall/sip/dialog.h"

#include <sofia-sip/sip_header.h>
#include <sofia-sip/sip_status.h>
#include <sofia-sip/sip_tag.h>

#include <utility>

#include "ecall/base/text.h"
#include "ecall/sip/sofia.h"
#include "ecall/sip/status.h"

namespace ecall::sip {
namespace {

constexpr const char* allowed_methods = "INVITE, ACK, CANCEL, BYE, INFO, OPTIONS";

const std::string capability_headers =
    "Recv-Info: " + std::string(msd_info_package) +
    "\r\nAccept: application/sdp, multipart/mixed, application/EmergencyCallData.eCall.MSD, "
    "application/EmergencyCallData.Control+xml\r\n";

/// Sofia's callbacks get their context as a pointer to a type that it leaves to us.
template <typename Magic>
Magic* as_magic(Dialog* dialog) {
  return reinterpret_cast<Magic*>(dialog);
}

Dialog& dialog_of(void* magic) { return *static_cast<Dialog*>(magic); }

std::optional<bool> ack_in(const Content& content) {
  return content.control && content.control->ack_of ? std::optional(content.control->received) : std::nullopt;
}

/// Null for an empty body.
const sip_payload_t* payload_of(const Home& home, const Body& body) {
  return body.payload.empty()
             ? nullptr
             : sip_payload_create(home.get(), body.payload.data(), static_cast<isize_t>(body.payload.size()));
}

std::string display_name_of(const Home& home, const sip_from_t& from) {
  const char* name = from.a_display;
  return std::string(text_of(text_of(name).starts_with('"') ? msg_unquote_dup(home.get(), name) : name));
}

/// Sofia keeps a header that it does not know by its name.
std::optional<std::string_view> unknown_header(const sip_t& message, std::string_view name) {
  for (const sip_unknown_t* header = message.sip_unknown; header != nullptr; header = header->un_next) {
    if (base::same_ignoring_case(text_of(header->un_name), name)) return text_of(header->un_value);
  }
  return std::nullopt;
}

}  // namespace

void reply_and_forget(nta_incoming_t* request, int status) {
  nta_incoming_treply(request, status, sip_status_phrase(status), SIPTAG_ALLOW_STR(allowed_methods), TAG_END());
  nta_incoming_destroy(request);
}

Dialog::Dialog(DialogHost& host, CallId id, Address local) : host_(host), id_(id), local_(std::move(local)) {}

Dialog::~Dialog() {
  if (incoming_invite_ != nullptr) nta_incoming_destroy(incoming_invite_);
  if (outgoing_invite_ != nullptr) nta_outgoing_destroy(outgoing_invite_);
  if (bye_ != nullptr) nta_outgoing_destroy(bye_);
  if (leg_ != nullptr) nta_leg_destroy(leg_);
}

std::string Dialog::new_content_id() {
  return std::to_string(++parts_) + "." + std::string(text_of(nta_leg_get_tag(leg_))) + "@ecall.invalid";
}

void Dialog::end(Ended ended) {
  if (!clearing() && !over()) report(std::move(ended));
  state_ = State::over;
}

// Media

std::optional<std::string> Dialog::answer_or_offer(const std::optional<std::string>& offer) {
  if (!media_) media_ = std::make_unique<Media>(local_.host);
  const LocalMedia local{local_.host, media_->port(), ++descriptions_};
  if (!offer) {
    our_offer_ = formats_to_offer(host_.codecs);
    return make_offer(local, our_offer_);
  }
  const std::optional<Session> session = parse_session(*offer, host_.codecs);
  if (!session) return std::nullopt;
  media_->start(*session);
  return make_answer(local, *session);
}

bool Dialog::take_answer(const std::optional<std::string>& answer) {
  const std::optional<Session> session = answer ? parse_session(*answer, host_.codecs) : std::nullopt;
  if (session) media_->start(*session, our_offer_);
  our_offer_.clear();
  return session.has_value();
}

// Calling

void Dialog::dial(const Dial& dial) {
  const Home home;
  const std::string target = to_uri(dial.target);
  const std::string request_uri = dial.request_uri.empty() ? target : dial.request_uri;
  const std::string contact = "<" + to_uri(local_) + ">";
  const std::string to = "<" + request_uri + ">";
  leg_ = nta_leg_tcreate(host_.agent, on_request, as_magic<nta_leg_magic_t>(this), SIPTAG_FROM_STR(contact.c_str()),
                         SIPTAG_TO_STR(to.c_str()), SIPTAG_CALL_ID(sip_call_id_create(home.get(), nullptr)), TAG_END());
  if (leg_ == nullptr) throw SipError("cannot call " + request_uri + ": it is no valid URI");
  nta_leg_tag(leg_, nullptr);

  Content content{.sdp = answer_or_offer(std::nullopt)};
  if (dial.msd) content.msd = {new_content_id(), *dial.msd};
  const Body body = compose(content, Carrier::invite, {});
  const std::string headers = (dial.msd ? capability_headers : "") + body.headers;
  outgoing_invite_ =
      nta_outgoing_tcreate(leg_, on_invite_response, as_magic<nta_outgoing_magic_t>(this),
                           URL_STRING_MAKE(target.c_str()), SIP_METHOD_INVITE, URL_STRING_MAKE(request_uri.c_str()),
                           SIPTAG_CONTACT_STR(contact.c_str()), SIPTAG_ALLOW_STR(allowed_methods),
                           SIPTAG_HEADER_STR(headers.c_str()), SIPTAG_PAYLOAD(payload_of(home, body)), TAG_END());
  if (outgoing_invite_ == nullptr)
    throw SipError("cannot send an INVITE to " + target + ": check the address and the transport");
  state_ = State::calling;
}

bool Dialog::peer_responded() const {
  return outgoing_invite_ == nullptr || nta_outgoing_status(outgoing_invite_) != 0;
}

int Dialog::on_invite_response(nta_outgoing_magic_t* self, nta_outgoing_t* invite, const sip_t* message) {
  dialog_of(self).handle_invite_response(nta_outgoing_status(invite), message);
  return 0;
}

void Dialog::handle_invite_response(int status, const sip_t* message) {
  if (status < status::ok || (state_ != State::calling && state_ != State::cancelling)) return;
  const Content content = content_of(message);
  if (status < status::first_failure && message != nullptr) return handle_answer(*message, content);
  // Sofia makes up a 503 or a 408 when the transport fails or nothing comes back.
  if (message == nullptr || nta_sip_is_internal(message) != 0)
    return end({.reason = status == status::service_unavailable ? "nothing listens there, or there is no route"
                                                                : "no response"});
  const bool has_phrase = message->sip_status != nullptr;
  end({false, status, std::string(text_of(has_phrase ? message->sip_status->st_phrase : sip_status_phrase(status))),
       ack_in(content)});
}

void Dialog::handle_answer(const sip_t& message, const Content& content) {
  nta_leg_rtag(leg_, message.sip_to->a_tag);
  nta_leg_client_route(leg_, message.sip_record_route, message.sip_contact);
  const Home home;
  nta_outgoing_t* ack = nta_outgoing_tcreate(
      leg_, nullptr, nullptr, nullptr, SIP_METHOD_ACK, nullptr,
      SIPTAG_CSEQ(sip_cseq_create(home.get(), message.sip_cseq->cs_seq, SIP_METHOD_ACK)), TAG_END());
  if (ack != nullptr) nta_outgoing_destroy(ack);

  if (state_ == State::cancelling) return send_bye();
  if (!take_answer(content.sdp)) {
    report(Ended{false, status::not_acceptable_here, "the answer has no codec that was offered", ack_in(content)});
    return send_bye();
  }
  state_ = State::established;
  report(Answered{ack_in(content)});
}

// Being called

void Dialog::take(nta_incoming_t* invite, const sip_t& message) {
  keep_invite(invite);
  leg_ = nta_leg_tcreate(host_.agent, on_request, as_magic<nta_leg_magic_t>(this), SIPTAG_CALL_ID(message.sip_call_id),
                         SIPTAG_FROM(message.sip_to), SIPTAG_TO(message.sip_from),
                         NTATAG_REMOTE_CSEQ(message.sip_cseq->cs_seq), TAG_END());
  if (leg_ == nullptr) return respond(status::service_unavailable, {});
  nta_incoming_tag(invite, nta_leg_tag(leg_, nullptr));
  nta_leg_server_route(leg_, message.sip_record_route, message.sip_contact);
  state_ = State::ringing;

  const Home home;
  Content content = content_of(&message);
  peers_offer_ = content.sdp;
  if (content.msd) peers_msd_id_ = content.msd->id;
  report(Incoming{.request_uri = std::string(text_of(url_as_string(home.get(), message.sip_request->rq_url))),
                  .caller_name = display_name_of(home, *message.sip_from),
                  .caller_uri = std::string(text_of(url_as_string(home.get(), message.sip_from->a_url))),
                  .sip_call_id = std::string(text_of(message.sip_call_id->i_id)),
                  .msd = content.msd ? std::optional(content.msd->bytes) : std::nullopt,
                  .defects = std::move(content.defects)});
}

void Dialog::keep_invite(nta_incoming_t* invite) {
  if (incoming_invite_ != nullptr) nta_incoming_destroy(incoming_invite_);
  incoming_invite_ = invite;
  nta_incoming_bind(invite, on_ack_or_cancel, as_magic<nta_incoming_magic_t>(this));
}

std::optional<ControlBlock> Dialog::ack_for(std::optional<bool> msd_received) const {
  if (!peers_msd_id_ || !msd_received) return std::nullopt;
  return ControlBlock{peers_msd_id_, *msd_received};
}

void Dialog::respond(int status, const Content& content) {
  const Home home;
  const Body body = compose(content, Carrier::invite, content.control ? new_content_id() : "");
  const std::string contact = "<" + to_uri(local_) + ">";
  const std::string headers = (status == status::ok ? capability_headers : "") + body.headers;
  nta_incoming_treply(incoming_invite_, status, sip_status_phrase(status),
                      TAG_IF(status == status::ok, SIPTAG_CONTACT_STR(contact.c_str())),
                      SIPTAG_ALLOW_STR(allowed_methods), TAG_IF(!headers.empty(), SIPTAG_HEADER_STR(headers.c_str())),
                      SIPTAG_PAYLOAD(payload_of(home, body)), TAG_END());
}

void Dialog::accept(std::optional<bool> msd_received) {
  if (state_ != State::ringing) return;
  Ended refusal{false, status::not_acceptable_here, "the caller offered no codec that we have"};
  try {
    if (const std::optional<std::string> sdp = answer_or_offer(peers_offer_)) {
      state_ = State::established;
      return respond(status::ok, {.sdp = sdp, .control = ack_for(msd_received)});
    }
  } catch (const SipError& error) {
    refusal = {false, status::service_unavailable, error.what()};
  }
  report(refusal);
  refuse(refusal.status, msd_received);
}

void Dialog::refuse(int status, std::optional<bool> msd_received) {
  if (state_ != State::ringing) return;
  respond(status, {.control = ack_for(msd_received)});
  state_ = State::over;
}

int Dialog::on_ack_or_cancel(nta_incoming_magic_t* self, nta_incoming_t* /*invite*/, const sip_t* message) {
  dialog_of(self).handle_ack_or_cancel(message);
  return 0;
}

/// With no message, the ACK never came.
void Dialog::handle_ack_or_cancel(const sip_t* message) {
  if (message != nullptr && message->sip_request->rq_method == sip_method_cancel) {
    if (state_ != State::ringing) return;
    respond(status::request_terminated, {});
    return end({true, status::request_terminated, "the caller gave up"});
  }
  nta_incoming_destroy(std::exchange(incoming_invite_, nullptr));
  if (state_ == State::clearing && bye_ == nullptr) return send_bye();
  if (state_ != State::established) return;
  if (message != nullptr && (our_offer_.empty() || take_answer(content_of(message).sdp))) return;
  report(Ended{.reason = message == nullptr ? "the caller sent no ACK"
                                            : "the caller's answer has no codec that was offered"});
  send_bye();
}

// In the call

int Dialog::on_request(nta_leg_magic_t* self, nta_leg_t* /*leg*/, nta_incoming_t* request, const sip_t* message) {
  const int status = dialog_of(self).handle_request(request, *message);
  if (status != 0) reply_and_forget(request, status);
  return 0;
}

/// The status to answer with at once, or 0.
int Dialog::handle_request(nta_incoming_t* request, const sip_t& message) {
  switch (message.sip_request->rq_method) {
    case sip_method_ack: nta_incoming_destroy(request); return 0;
    case sip_method_options: return status::ok;
    case sip_method_info: return handle_info(request, message);
    case sip_method_bye:
      if (state_ == State::ringing) respond(status::request_terminated, {});
      end({.normal = true});
      return status::ok;
    case sip_method_invite: break;
    default: return status::method_not_allowed;
  }
  if (state_ != State::established) return status::request_pending;
  const std::optional<std::string> sdp = answer_or_offer(content_of(&message).sdp);
  if (!sdp) return status::not_acceptable_here;
  nta_leg_server_route(leg_, nullptr, message.sip_contact);
  keep_invite(request);
  respond(status::ok, {.sdp = sdp});
  return 0;
}

int Dialog::handle_info(nta_incoming_t* request, const sip_t& message) {
  const std::optional<std::string_view> package = unknown_header(message, "Info-Package");
  if (package && !base::same_ignoring_case(package->substr(0, package->find_first_of("; ")), msd_info_package))
    return status::bad_info_package;
  if (state_ != State::established) return status::ok;
  Content content = content_of(&message);
  if (content.control && content.control->requests_msd) report(MsdRequest{});
  if (!content.msd) return status::ok;
  report(MsdUpdate{std::move(content.msd->bytes)});
  host_.unanswered_updates.push_back(request);
  return 0;
}

void Dialog::send_info(Content content) {
  if (state_ != State::established) return;
  if (content.msd) content.msd->id = new_content_id();
  const Home home;
  const Body body = compose(content, Carrier::info, content.control ? new_content_id() : "");
  // With no callback, Sofia sees the transaction through by itself.
  nta_outgoing_t* info =
      nta_outgoing_tcreate(leg_, nullptr, nullptr, nullptr, SIP_METHOD_INFO, nullptr,
                           SIPTAG_HEADER_STR(body.headers.c_str()), SIPTAG_PAYLOAD(payload_of(home, body)), TAG_END());
  if (info != nullptr) nta_outgoing_destroy(info);
}

void Dialog::hang_up() {
  if (state_ == State::ringing) return refuse(status::busy_here, std::nullopt);
  if (state_ == State::established) return send_bye();
  if (state_ != State::calling) return;
  state_ = State::cancelling;
  nta_outgoing_cancel(outgoing_invite_);
}

void Dialog::send_bye() {
  state_ = State::clearing;
  media_.reset();
  if (incoming_invite_ != nullptr) return;  // it goes once our answer has its ACK (RFC 3261, section 15)
  bye_ = nta_outgoing_tcreate(leg_, on_bye_response, as_magic<nta_outgoing_magic_t>(this), nullptr, SIP_METHOD_BYE,
                              nullptr, TAG_END());
  if (bye_ == nullptr) state_ = State::over;
}

int Dialog::on_bye_response(nta_outgoing_magic_t* self, nta_outgoing_t* bye, const sip_t* /*message*/) {
  if (nta_outgoing_status(bye) >= status::ok) dialog_of(self).state_ = State::over;
  return 0;
}

}  // namespace ecall::sip
