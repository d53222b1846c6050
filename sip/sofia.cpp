#include "ecall/sip/sofia.h"

#include <fmt/core.h>
#include <sofia-sip/nta.h>
#include <sofia-sip/sip_header.h>
#include <sofia-sip/sip_status.h>
#include <sofia-sip/sip_util.h>

#include <algorithm>

#include "ecall/base/text.h"
#include "ecall/sip/udp_socket.h"

namespace ecall::sip {
namespace {

std::optional<Address> address_from(bool secure, bool tcp, std::string_view user, std::string_view host,
                                    std::string_view port) {
  const bool bare_ipv6 = host.find(':') != std::string_view::npos && !host.starts_with('[');
  try {
    return parse_address(fmt::format("{}:{}{}{}{}{}{}", secure ? "sips" : "sip", user, user.empty() ? "" : "@",
                                     bare_ipv6 ? fmt::format("[{}]", host) : host, port.empty() ? "" : ":", port,
                                     tcp ? ";transport=tcp" : ""));
  } catch (const SipError&) {
    return std::nullopt;
  }
}

}  // namespace

std::string header_text(std::string_view name, const void* header) {
  return fmt::format("{}: {}\r\n", name,
                     text_of(sip_header_as_string(Home().get(), static_cast<const sip_header_t*>(header))));
}

Headers headers_of(const sip_t& message) {
  std::string text;
  if (message.sip_content_type != nullptr) text = header_text("Content-Type", message.sip_content_type);
  for (const sip_call_info_t* info = message.sip_call_info; info != nullptr; info = info->ci_next)
    text += header_text("Call-Info", info);
  for (const sip_unknown_t* header = message.sip_unknown; header != nullptr; header = header->un_next)
    text += fmt::format("{}: {}\n", text_of(header->un_name), text_of(header->un_value));
  Headers headers;
  std::string_view rest = text;
  headers.take_from(rest);
  return headers;
}

Content content_of(const sip_t* message) {
  if (message == nullptr) return {};
  const Headers headers = headers_of(*message);
  const sip_payload_t* payload = message->sip_payload;
  Content content = payload == nullptr ? Content{} : parse_body(headers, {payload->pl_data, payload->pl_len});
  for (const auto& [id, purpose] : references_in(headers)) {
    const bool is_ours =
        base::same_ignoring_case(purpose, msd_info_package) || base::same_ignoring_case(purpose, control_purpose);
    if (is_ours && std::ranges::count(content.packings, id, &Packing::id) == 0)
      content.defects.push_back(fmt::format("Call-Info names cid:{} for {}, but no such part has that Content-ID",
                                            base::printable(id.substr(0, 100)), purpose));
  }
  return content;
}

const sip_payload_t* payload_of(const Home& home, const std::string& bytes) {
  return bytes.empty() ? nullptr : sip_payload_create(home.get(), bytes.data(), static_cast<isize_t>(bytes.size()));
}

std::string text_of(const url_t* url) {
  url_t shown = *url;
  shown.url_password = nullptr;
  return std::string(text_of(url_as_string(Home().get(), &shown)));
}

std::optional<Address> address_of(const url_t* url) {
  if (url->url_type != url_sip && url->url_type != url_sips) return std::nullopt;
  const std::string transport = base::lower(base::parameter_of(text_of(url->url_params), "transport"));
  const bool secure = url->url_type == url_sips || transport == "tls";
  const auto with_user = [&](std::string_view user) {
    return address_from(secure, transport == "tcp", user, text_of(url->url_host), text_of(url->url_port));
  };
  const auto whole = with_user(text_of(url->url_user));
  return whole ? whole : with_user("");
}

std::optional<Address> source_of(const sip_t& request) {
  const sip_via_t& via = *request.sip_via;
  const std::string protocol = base::upper(text_of(via.v_protocol));
  auto source = address_from(protocol.ends_with("/TLS"), protocol.ends_with("/TCP"), "",
                             text_of(via.v_received != nullptr ? via.v_received : via.v_host),
                             text_of(text_of(via.v_rport).empty() ? via.v_port : via.v_rport));
  return source && Endpoint::numeric(source->host, 0) ? source : std::nullopt;
}

bool supports(const sip_t& message, const char* extension) {
  return sip_has_feature(message.sip_supported, extension) != 0 || sip_has_feature(message.sip_require, extension) != 0;
}

std::string status_line_of(int status, const sip_t* response) {
  if (is_made_up(response)) return "no response";
  return fmt::format("{} {}", status, base::printable(text_of(response->sip_status->st_phrase).substr(0, 100)));
}

bool is_made_up(const sip_t* response) {
  return response == nullptr || response->sip_status == nullptr || nta_sip_is_internal(response) != 0;
}

}  // namespace ecall::sip
