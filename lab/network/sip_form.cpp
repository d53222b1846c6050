#include "ecall/lab/network/sip_form.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "ecall/sip/message.h"
#include "ecall/sip/sdp.h"
#include "ecall/sip/status.h"

namespace ecall::lab::network {
namespace {

using Method = nas::Ims::Method;

constexpr std::array ims_codecs{codecs::Codec::amr_nb, codecs::Codec::amr_wb};

std::string host_of(bool ue) { return ue ? "192.0.2.1" : "192.0.2.254"; }
std::string user_of(bool ue) { return ue ? "ivs" : "psap"; }
std::string identity_of(bool ue) { return "sip:" + user_of(ue) + "@ims.example"; }
std::string contact_of(bool ue) { return "sip:" + user_of(ue) + "@" + host_of(ue); }

/// A USIM's URI is the user's text.
std::string escaped_uri(std::string_view uri) {
  std::string escaped;
  for (const char c : uri) {
    const bool plain = c > ' ' && c < '\x7F' && c != '<' && c != '>' && c != '"';
    escaped += plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return escaped;
}

std::string offer_of(bool ue) {
  constexpr std::uint16_t rtp_port = 49152;
  return sip::make_session_offer({host_of(ue), rtp_port}, sip::session_to_offer(ims_codecs, false));
}

std::optional<std::string> answer_of(bool ue) {
  constexpr std::uint16_t rtp_port = 49154;
  const auto offer = sip::parse_session(offer_of(!ue), ims_codecs);
  return offer ? std::optional(sip::make_answer({host_of(ue), rtp_port}, *offer)) : std::nullopt;
}

sip::Body body_of(const nas::Ims& step, bool uplink, const std::string& branch) {
  const std::string msd_id = "msd-" + branch + "@ims.example";
  sip::Content content;
  if (step.method == Method::invite && step.status == 0) content.sdp = offer_of(uplink);
  if (step.method == Method::invite && step.status == sip::status::ok) content.sdp = answer_of(uplink);
  if (!step.msd.empty()) content.msd = {msd_id, step.msd};
  if (step.msd_received) content.control = {msd_id, *step.msd_received};
  if (step.requests_msd) content.control = {.requests_msd = true};
  return compose(content, step.method == Method::info ? sip::Carrier::info : sip::Carrier::invite,
                 "control-" + branch + "@ims.example");
}

/// The headers that only some messages have.
std::string particulars_of(const nas::Ims& step, bool uplink, bool emergency) {
  std::string headers = step.status == 0 ? "Max-Forwards: 70\r\n" : "";
  if (step.status > sip::status::ok) return headers;
  if (step.method == Method::registration)
    headers += fmt::format("Contact: <{}{}>;expires=600000\r\n", contact_of(true), emergency ? ";sos" : "");
  if (step.method == Method::invite) {
    headers += fmt::format("Contact: <{}>\r\n", contact_of(uplink));
    if (!step.msd.empty() || step.msd_received) headers += fmt::format("Recv-Info: {}\r\n", sip::msd_info_package);
    if (!step.msd.empty()) headers += "Accept: application/sdp, application/EmergencyCallData.Control+xml\r\n";
  }
  return headers;
}

}  // namespace

SipWriter::SipWriter(std::string_view name) : name_hash_(std::hash<std::string_view>{}(name)) {}

std::string SipWriter::new_id() { return fmt::format("{:08x}-{}", static_cast<std::uint32_t>(name_hash_), ++ids_); }

SipWriter::Transaction SipWriter::begin(const nas::Ims& step, bool uplink) {
  const bool registers = step.method == Method::registration;
  const std::string id = new_id();
  const std::string uri = registers ? "sip:ims.example" : escaped_uri(step.uri);
  return {.uplink = uplink,
          .uri = uri,
          .call_id = id + "@" + host_of(uplink),
          .from = fmt::format("<{}>;tag=a{}", identity_of(uplink), id),
          .to = fmt::format("<{}>", registers ? identity_of(uplink) : uri),
          .to_tag = ";tag=b" + id,
          .branch = id,
          .sequence = ++sequences_.at(uplink ? 1 : 0),
          .emergency = step.emergency};
}

SipWriter::Transaction SipWriter::in_dialog(bool uplink) {
  Transaction next = dialog_.call_id.empty() ? begin({.uri = identity_of(!uplink)}, uplink) : dialog_;
  next.to += std::exchange(next.to_tag, {});
  if (uplink != next.uplink) std::swap(next.from, next.to);
  next.uplink = uplink;
  next.uri = contact_of(!uplink);
  next.branch = new_id();
  return next;
}

SipWriter::Transaction SipWriter::request_for(const nas::Ims& step, bool uplink) {
  if (step.method == Method::registration || step.method == Method::invite) return begin(step, uplink);
  const auto invite = latest_.find({uplink, Method::invite});
  if ((step.method == Method::cancel || step.method == Method::ack) && invite != latest_.end()) {
    // Only the ACK of a 2xx is a transaction of its own (RFC 3261, 17.1.1.3).
    if (step.method == Method::ack && invite->second.call_id == dialog_.call_id) return in_dialog(uplink);
    Transaction same = invite->second;
    if (step.method == Method::ack) same.to += same.to_tag;
    return same;
  }
  Transaction next = in_dialog(uplink);
  next.sequence = ++sequences_.at(uplink ? 1 : 0);
  return next;
}

SipWriter::Transaction SipWriter::response_for(const nas::Ims& step, bool uplink) {
  const auto request = latest_.find({!uplink, step.method});
  Transaction answered = request != latest_.end() ? request->second : in_dialog(!uplink);
  if (step.method == Method::invite && step.status == sip::status::ok) dialog_ = answered;
  answered.to += answered.to_tag;
  return answered;
}

std::string SipWriter::write(const nas::Ims& step, bool uplink) {
  const bool request = step.status == 0;
  const Transaction shared = request ? request_for(step, uplink) : response_for(step, uplink);
  if (request) latest_[{uplink, step.method}] = shared;
  const std::string_view method = nas::ims_method_names.at(static_cast<std::size_t>(step.method));
  const sip::Body body = body_of(step, uplink, shared.branch);
  return fmt::format(
      "{}\r\nVia: SIP/2.0/TCP {};branch=z9hG4bK{}\r\nFrom: {}\r\nTo: {}\r\nCall-ID: {}\r\nCSeq: {} {}\r\n"
      "{}{}Content-Length: {}\r\n\r\n{}",
      request ? fmt::format("{} {} SIP/2.0", method, shared.uri)
              : fmt::format("SIP/2.0 {} {}", step.status, sip::status_phrase(step.status)),
      host_of(shared.uplink), shared.branch, shared.from, shared.to, shared.call_id, shared.sequence, method,
      particulars_of(step, uplink, shared.emergency), body.headers, body.payload.size(), body.payload);
}

std::optional<nas::Ims> read_sip(std::string_view bytes) {
  const std::optional<sip::Message> message = sip::parse_message(bytes);
  if (!message) return std::nullopt;
  const auto* method = std::ranges::find(nas::ims_method_names, message->method);
  if (method == nas::ims_method_names.end()) return std::nullopt;

  nas::Ims step{static_cast<Method>(method - nas::ims_method_names.begin()), message->status};
  if (step.method == Method::invite) step.uri = message->request_uri;
  step.emergency = step.status == 0 && message->sos_contact;
  if (message->content.msd) step.msd = message->content.msd->bytes;
  if (const auto& control = message->content.control) {
    if (control->ack_of) step.msd_received = control->received;
    step.requests_msd = control->requests_msd;
  }
  return step;
}

}  // namespace ecall::lab::network
