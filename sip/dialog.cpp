#include "ecall/sip/dialog.h"

#include <fmt/core.h>
#include <sofia-sip/sip_header.h>
#include <sofia-sip/sip_status.h>
#include <sofia-sip/sip_tag.h>
#include <sofia-sip/tport.h>

#include <algorithm>
#include <utility>

#include "ecall/base/text.h"

namespace ecall::sip {
namespace {

constexpr const char* allowed_methods = "INVITE, ACK, CANCEL, BYE, INFO, OPTIONS, PRACK, UPDATE";
constexpr const char* extensions = "100rel, precondition, timer";

std::string brief(std::string_view peers_text) { return base::quote(peers_text.substr(0, 100)); }

}  // namespace

void reply_and_forget(nta_incoming_t* request, int status) {
  nta_incoming_treply(request, status, sip_status_phrase(status), SIPTAG_ALLOW_STR(allowed_methods), TAG_END());
  nta_incoming_destroy(request);
}

bool refuse_unknown_extension(nta_incoming_t* request, const sip_t& message) {
  if (message.sip_require == nullptr) return false;
  const Home home;
  if (nta_check_required(request, &message, sip_supported_make(home.get(), extensions), TAG_END()) == 0) return false;
  nta_incoming_destroy(request);
  return true;
}

Dialog::Dialog(Host& host, CallId id, const Address& local)
    : host_(host), id_(id), contact_(host.contact_at(local)), negotiation_(host.settings, local.host) {}

Dialog::~Dialog() {
  send_owed_responses();
  keep_invite(nullptr);
  requests_.clear();
  if (connection_ != nullptr) tport_unref(connection_);
  if (leg_ != nullptr) nta_leg_destroy(leg_);
}

std::string Dialog::target_headers(bool with_info) const {
  return fmt::format("Contact: {}\r\nAllow: {}\r\nSupported: {}\r\n", contact_, allowed_methods, extensions) +
         (with_info ? fmt::format("Recv-Info: {0}\r\nAccept: application/sdp, multipart/mixed, application/{0}, "
                                  "application/{1}+xml, application/pidf+xml\r\n",
                                  msd_info_package, control_purpose)
                    : "");
}

std::string Dialog::new_content_id() {
  return std::to_string(++parts_) + "." + std::string(text_of(nta_leg_get_tag(leg_))) + "@ecall.invalid";
}

Content Dialog::read(const sip_t* message) {
  Content content = content_of(message);
  for (const std::string& defect : content.defects) note(base::printable(defect));
  return content;
}

// Requests of the peer's

int Dialog::on_request(nta_leg_magic_t* self, nta_leg_t* /*leg*/, nta_incoming_t* request, const sip_t* message) {
  reinterpret_cast<Dialog*>(self)->handle_request(request, *message);
  return 0;
}

void Dialog::handle_request(nta_incoming_t* request, const sip_t& message) {
  const sip_method_t method = message.sip_request->rq_method;
  if (method == sip_method_ack) return nta_incoming_destroy(request);
  if (method == sip_method_bye) {
    if (unanswered()) respond({incoming_invite_, status::request_terminated});
    end({.normal = true});
    return reply_and_forget(request, status::ok);
  }
  if (over() || method == sip_method_prack || method == sip_method_cancel)
    return reply_and_forget(request, status::no_such_call);
  if (refuse_unknown_extension(request, message)) return;
  if (method == sip_method_info) return handle_info(request, message);
  if (method == sip_method_invite || method == sip_method_update) return handle_offer(request, message);
  reply_and_forget(request, method == sip_method_options ? status::ok : status::method_not_allowed);
}

void Dialog::handle_info(nta_incoming_t* request, const sip_t& message) {
  const std::string package(uri_in(headers_of(message).value("Info-Package")));
  if (!package.empty() && !base::same_ignoring_case(package, msd_info_package)) {
    note("an INFO of the package " + brief(package) + " is refused");
    return reply_and_forget(request, status::bad_info_package);
  }
  if (clearing()) return reply_and_forget(request, status::ok);
  const Content content = read(&message);
  if (!package.empty() && !content.msd && !content.control && content.defects.empty())
    note("an INFO holds neither an MSD nor a control block");
  respond_once_stored({request}, content.msd);
  handle_control(content);
}

/// A re-INVITE, an UPDATE or a PRACK, each of which may have an offer.
void Dialog::handle_offer(nta_incoming_t* request, const sip_t& message) {
  const sip_method_t method = message.sip_request->rq_method;
  const bool is_invite = method == sip_method_invite;
  const Content content = read(&message);
  Response response{request};
  const bool may_offer = (established() || (!is_invite && state_ != State::ringing && !clearing())) &&
                         !negotiation_.awaits_answer() &&
                         std::ranges::none_of(owed_, [](const Response& owed) { return owed.content.sdp.has_value(); });
  try {
    if (is_invite || content.sdp) {
      if (may_offer) response.content.sdp = content.sdp ? negotiation_.answer(*content.sdp) : negotiation_.offer();
      if (!response.content.sdp) response.status = may_offer ? status::not_acceptable_here : status::request_pending;
    }
  } catch (const SipError& error) {
    note(error.what());
    response.status = status::internal_error;
  }
  if (response.status == status::ok && method != sip_method_prack) {
    response.headers = target_headers();
    if (established()) {
      response.headers += timer_.grant(message);
      nta_leg_server_route(leg_, nullptr, message.sip_contact);
    }
  }
  if (content.msd) response.msd_id = content.msd->id;
  respond_once_stored(std::move(response), clearing() ? std::nullopt : content.msd);
}

void Dialog::handle_control(const Content& content) {
  if (!content.control) return;
  const ControlBlock& block = *content.control;
  for (const auto& [action, success, reason] : block.results) {
    if (!success)
      note(fmt::format("the peer cannot carry out {}: {}", brief(action),
                       reason.empty() ? "it gives no reason" : brief(reason)));
  }
  if (block.ack_of && !block.received && !block.received_unstated && block.results.empty())
    note("the peer cannot use the data in " + brief(*block.ack_of));
  if (block.requests_msd) report(MsdRequest{});
  if (block.other_requests.empty()) return;

  const auto packing = std::ranges::find(content.packings, false, &Packing::of_msd);
  ControlBlock answer{.ack_of = packing == content.packings.end() ? "" : packing->id, .received_unstated = true};
  for (const std::string& action : block.other_requests) {
    constexpr std::size_t most_results = 16;
    if (answer.results.size() == most_results) break;
    const bool for_data = base::same_ignoring_case(action, "send-data");
    answer.results.push_back({action.substr(0, 100), false, for_data ? "data-unsupported" : "unsupported"});
    note(fmt::format("the peer asks for {}, and is told: {}", brief(action), answer.results.back().reason));
  }
  send_info({.control = answer});
}

void Dialog::respond(const Response& response) {
  const Home home;
  const Body body = compose(response.content, Carrier::invite, response.content.control ? new_content_id() : "");
  const std::string headers = response.headers + body.headers;
  const bool open = nta_incoming_status(response.request) < status::ok;  // or else it has been cancelled
  if (open) {
    nta_incoming_treply(response.request, response.status, sip_status_phrase(response.status),
                        TAG_IF(!headers.empty(), SIPTAG_HEADER_STR(headers.c_str())),
                        SIPTAG_PAYLOAD(payload_of(home, body.payload)), TAG_END());
    if (host_.dump != nullptr) host_.dump->keep(nta_incoming_getresponse(response.request));
  }
  if (response.request == incoming_invite_) return;
  const bool awaits_ack =
      open && response.status == status::ok && nta_incoming_method(response.request) == sip_method_invite;
  awaits_ack ? keep_invite(response.request) : nta_incoming_destroy(response.request);
}

void Dialog::respond_once_stored(Response response, const std::optional<MsdPart>& msd) {
  if (!msd) return respond(response);
  report(MsdUpdate{msd->bytes, response.msd_id.has_value()});
  owed_.push_back(std::move(response));
  host_.owing.push_back(id_);
}

void Dialog::acknowledge(bool msd_received) {
  const auto first =
      std::ranges::find_if(owed_, [](const Response& owed) { return owed.msd_id && !owed.content.control; });
  if (first != owed_.end()) first->content.control = ControlBlock{first->msd_id, msd_received};
}

void Dialog::send_owed_responses() {
  for (const Response& response : std::exchange(owed_, {})) respond(response);
}

// Requests of ours

ClientRequest::Parts Dialog::request(sip_method_t method, Body body) const {
  return {method, std::move(body), {}, flow_, connection_};
}

ClientRequest& Dialog::send(ClientRequest::Parts parts, ClientRequest::Handler handler) {
  return requests_.emplace_back(leg_, host_, std::move(parts), std::move(handler));
}

void Dialog::send_ack(const sip_t& response) {
  ClientRequest::send_and_forget(
      leg_, request(sip_method_ack, {fmt::format("CSeq: {} ACK\r\n", response.sip_cseq->cs_seq), {}}));
}

void Dialog::send_info(Content content) {
  if (!established()) return;
  if (content.msd) content.msd->id = new_content_id();
  const std::string what = content.msd ? "the INFO with the MSD" : "our INFO";
  const auto handle = [this, what](int status, const sip_t* response) {
    if (status < status::first_failure || !established()) return;
    const std::string failure = what + " got " + status_line_of(status, response);
    status == status::no_such_call ? end({false, status, failure}) : note(failure);
  };
  const Body body = compose(content, Carrier::info, content.control ? new_content_id() : "");
  if (!send(request(sip_method_info, body), handle).pending()) note(what + " cannot be sent");
}

void Dialog::refresh(const std::string& headers) {
  if (peer_allows_update_) return send_in_session(std::nullopt, headers);
  if (may_invite()) send_in_session(negotiation_.repeat(), headers);
}

void Dialog::hold(bool held) {
  if (may_invite()) send_in_session(negotiation_.offer([held](Session& session) { session.holds = held; }), "");
}

/// A re-INVITE with the offer, or else an UPDATE.
void Dialog::send_in_session(const std::optional<std::string>& offer, const std::string& headers) {
  const bool by_invite = offer.has_value();
  Body body = compose({.sdp = offer}, Carrier::invite, {});
  body.headers += target_headers() + headers;
  const auto handle = [this, by_invite](int status, const sip_t* response) {
    if (status < status::ok) return;
    if (status < status::first_failure && response != nullptr) {
      if (by_invite) send_ack(*response);
      if (by_invite && established()) negotiation_.take_answer(content_of(response).sdp);
      timer_.follow(*response);
    } else if (established() && (status == status::no_such_call || is_made_up(response))) {
      drop({.reason =
                (by_invite ? "our re-INVITE got " : "the session's refresh got ") + status_line_of(status, response)});
    } else {
      peer_allows_update_ = false;
    }
    if (by_invite) negotiation_.withdraw();
  };
  if (!send(request(by_invite ? sip_method_invite : sip_method_update, body), handle).pending() && by_invite)
    negotiation_.withdraw();
}

void Dialog::advance(Clock::time_point now) {
  requests_.remove_if([this](const ClientRequest& sent) { return !sent.pending() && &sent != outgoing_invite_; });
  if (state_ == State::calling || state_ == State::cancelling) {
    if (auto problem = host_.take_tls_problem(dial_.target)) return end({.reason = std::move(*problem)});
  }
  // An emergency call is answered in the end, whatever the caller says of its bearer.
  if (state_ == State::reserving &&
      ((progress_acknowledged_ && !negotiation_.awaits_resources()) || now >= reserving_until_))
    send_answer();
  if (!established()) return;
  if (timer_.expired(now)) return drop({.reason = "the session timer ran out with no refresh"});
  if (const auto headers = timer_.take_refresh(now)) refresh(*headers);
}

// The end

void Dialog::hang_up() {
  if (unanswered()) return refuse(status::busy_here, std::nullopt);
  if (established()) return send_bye();
  if (state_ != State::calling) return;
  state_ = State::cancelling;
  outgoing_invite_->cancel();
}

void Dialog::send_bye() {
  state_ = State::clearing;
  negotiation_.release();
  bye_waits_ = incoming_invite_ != nullptr;  // until our answer has its ACK (RFC 3261, section 15)
  const auto handle = [this](int status, const sip_t* /*response*/) {
    if (status >= status::ok) state_ = State::over;
  };
  if (!bye_waits_ && !send(request(sip_method_bye), handle).pending()) state_ = State::over;
}

void Dialog::drop(Ended ended) {
  report(std::move(ended));
  send_bye();
}

void Dialog::end(Ended ended) {
  if (!clearing() && !over()) report(std::move(ended));
  state_ = State::over;
  negotiation_.release();
}

}  // namespace ecall::sip
