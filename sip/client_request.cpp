#include "ecall/sip/client_request.h"

#include <sofia-sip/sip_header.h>
#include <sofia-sip/sip_tag.h>
#include <sofia-sip/tport.h>

namespace ecall::sip {
namespace {

const url_string_t* url_unless_empty(const std::string& text) {
  return text.empty() ? nullptr : URL_STRING_MAKE(text.c_str());
}

nta_outgoing_t* start(nta_leg_t* leg, const ClientRequest::Parts& parts, nta_response_f* callback, void* context,
                      const msg_header_t* authorization = nullptr) {
  const Home home;
  const bool connected = parts.connection != nullptr && tport_is_clear_to_send(parts.connection) != 0;
  return nta_outgoing_tcreate(
      leg, callback, as_magic<nta_outgoing_magic_t>(context), url_unless_empty(parts.next_hop), parts.method,
      sip_method_name(parts.method, nullptr), url_unless_empty(parts.uri),
      TAG_IF(connected, NTATAG_TPORT(parts.connection)),
      TAG_IF(authorization != nullptr, SIPTAG_HEADER(reinterpret_cast<const sip_header_t*>(authorization))),
      TAG_IF(!parts.body.headers.empty(), SIPTAG_HEADER_STR(parts.body.headers.c_str())),
      SIPTAG_PAYLOAD(payload_of(home, parts.body.payload)), TAG_END());
}

}  // namespace

ClientRequest::ClientRequest(nta_leg_t* leg, const Host& host, Parts parts, Handler handler)
    : leg_(leg), host_(host), parts_(std::move(parts)), handler_(std::move(handler)) {
  pending_ = begin(nullptr);
}

bool ClientRequest::begin(const msg_header_t* authorization) {
  nta_outgoing_t* begun = start(leg_, parts_, on_response, this, authorization);
  if (begun == nullptr) return false;
  transaction_.reset(begun);
  if (host_.dump != nullptr) host_.dump->keep(nta_outgoing_getrequest(begun));
  return true;
}

void ClientRequest::send_and_forget(nta_leg_t* leg, const Parts& parts) {
  if (nta_outgoing_t* sent = start(leg, parts, nullptr, nullptr)) nta_outgoing_destroy(sent);
}

void ClientRequest::cancel() {
  cancelled_ = true;
  if (pending_) nta_outgoing_cancel(transaction_.get());
}

int ClientRequest::on_response(nta_outgoing_magic_t* self, nta_outgoing_t* transaction, const sip_t* response) {
  ClientRequest& request = *reinterpret_cast<ClientRequest*>(self);
  const int status = nta_outgoing_status(transaction);
  if (!request.pending_ || (status::is_challenge(status) && response != nullptr && request.answer_challenge(*response)))
    return 0;
  request.pending_ = status < status::ok;
  request.handler_(status, response);
  return 0;
}

bool ClientRequest::answer_challenge(const sip_t& response) {
  constexpr int most_challenges = 4;  // a proxy's and the peer's, each once more for a stale nonce
  const Credentials& credentials = host_.settings.credentials;
  if (cancelled_ || credentials.password.empty() || ++challenges_ > most_challenges) return false;
  // Sofia finds nothing new in a second challenge of one realm, so a wrong password is tried once.
  const auto is_new = [&](const msg_auth_t* challenge, msg_hclass_t* answer) {
    return challenge != nullptr && auc_challenge(&authenticator_, home_.get(), challenge, answer) > 0;
  };
  const bool by_peer = is_new(response.sip_www_authenticate, sip_authorization_class);
  if (!is_new(response.sip_proxy_authenticate, sip_proxy_authorization_class) && !by_peer) return false;
  // Only Digest: Basic would give the password away.
  auc_all_credentials(&authenticator_, "Digest", nullptr, credentials.user.c_str(), credentials.password.c_str());

  const std::unique_ptr<msg_t, decltype(&msg_destroy)> sent(nta_outgoing_getrequest(transaction_.get()), msg_destroy);
  const sip_t* request = sip_object(sent.get());
  msg_header_t* authorization = nullptr;
  if (request == nullptr ||
      auc_authorization_headers(&authenticator_, home_.get(), request->sip_request->rq_method_name,
                                request->sip_request->rq_url, request->sip_payload, &authorization) <= 0 ||
      authorization == nullptr)
    return false;
  return begin(authorization);
}

}  // namespace ecall::sip
