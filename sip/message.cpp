#include "ecall/sip/message.h"

#include <sofia-sip/msg.h>
#include <sofia-sip/sip_header.h>
#include <sofia-sip/sip_status.h>
#include <sofia-sip/sip_util.h>

#include <memory>

#include "ecall/sip/sofia.h"

namespace ecall::sip {

Content content_of(const sip_t* message) {
  if (message == nullptr || message->sip_content_type == nullptr || message->sip_payload == nullptr) return {};
  const Home home;
  return parse_body(
      text_of(sip_header_as_string(home.get(), reinterpret_cast<const sip_header_t*>(message->sip_content_type))),
      {message->sip_payload->pl_data, message->sip_payload->pl_len});
}

std::optional<Message> parse_message(std::string_view bytes) {
  if (bytes.empty()) return std::nullopt;
  const std::unique_ptr<msg_t, decltype(&msg_destroy)> parsed(
      msg_make(sip_default_mclass(), 0, bytes.data(), std::ssize(bytes)), msg_destroy);
  const sip_t* sip = sip_object(parsed.get());
  if (sip == nullptr || msg_has_error(parsed.get()) != 0 || sip->sip_error != nullptr || sip_sanity_check(sip) != 0)
    return std::nullopt;

  const Home home;
  const sip_request_t* request = sip->sip_request;
  return Message{
      .method = std::string(text_of(sip->sip_cseq->cs_method_name)),
      .status = request != nullptr ? 0 : sip->sip_status->st_status,
      .request_uri = std::string(request != nullptr ? text_of(url_as_string(home.get(), request->rq_url)) : ""),
      .sos_contact = sip->sip_contact != nullptr && url_has_param(sip->sip_contact->m_url, "sos") != 0,
      .content = content_of(sip)};
}

std::string_view status_phrase(int status) { return text_of(sip_status_phrase(status)); }

}  // namespace ecall::sip
