// Our offers and answers.
#include <fmt/core.h>
#include <openssl/evp.h>

#include <algorithm>

#include "ecall/base/text.h"
#include "ecall/sip/sdp.h"
#include "ecall/sip/srtp.h"

namespace ecall::sip {
namespace {

namespace rtp = audio::rtp;
using codecs::Codec;

/// With IPv4, UDP and RTP headers on 50 packets a second (TS 26.114, annex K).
int kbps_of(const OfferedFormat& offered, std::size_t amr_mode) {
  constexpr int g711_kbps = 80;
  constexpr int header_bytes = 40;
  if (!rtp::is_amr(offered.format.codec)) return g711_kbps;
  const int speech_bits = amr_bit_rate(offered.format.codec, amr_mode) / 50;
  const int bytes = (speech_bits + (offered.format.packing == rtp::AmrPacking::octet_aligned ? 16 : 10) + 7) / 8;
  return ((bytes + header_bytes) * 8 * 50 + 999) / 1000;
}

int kbps_for(std::span<const OfferedFormat> formats) {
  int most = 0;
  for (const OfferedFormat& format : formats) most = std::max(most, kbps_of(format, best_amr_mode(format, 0)));
  return most;
}

std::string session_lines(const LocalMedia& local) {
  const std::string address = (local.host.find(':') == std::string::npos ? "IN IP4 " : "IN IP6 ") + local.host;
  return "v=0\r\no=ecall " + std::to_string(local.port) + " " + std::to_string(local.version) + " " + address +
         "\r\ns=eCall\r\nc=" + address + "\r\nt=0 0\r\n";
}

std::string format_lines(const OfferedFormat& offered) {
  const Codec codec = offered.format.codec;
  const std::string type = std::to_string(offered.payload_type);
  std::string parameters = offered.format.packing == rtp::AmrPacking::octet_aligned ? ";octet-align=1" : "";
  for (std::size_t n = 0; n < offered.amr_modes.size(); ++n)
    parameters += (n == 0 ? ";mode-set=" : ",") + std::to_string(offered.amr_modes[n]);
  return "a=rtpmap:" + type + " " + std::string(rtp::encoding_name(codec)) + "/" +
         std::to_string(rtp::clock_rate(codec)) + (codec == Codec::opus ? "/2\r\n" : "\r\n") +
         (parameters.empty() ? "" : "a=fmtp:" + type + " " + parameters.substr(1) + "\r\n");
}

std::string key_line(const LocalMedia& local, const SrtpKey& agreed) {
  std::array<unsigned char, 41> text{};
  EVP_EncodeBlock(text.data(), local.key.data(), static_cast<int>(local.key.size()));
  return fmt::format("a=crypto:{} {} inline:{}\r\n", agreed.tag, agreed.short_mac ? short_mac_suite : long_mac_suite,
                     reinterpret_cast<const char*>(text.data()));
}

std::string precondition_lines(const Session& ours) {
  if (ours.awaits_bearer) {
    return "a=curr:qos local none\r\na=curr:qos remote none\r\na=des:qos mandatory local sendrecv\r\n"
           "a=des:qos optional remote sendrecv\r\n";
  }
  const Resources peers = ours.resources;
  if (peers == Resources::unstated) return "";
  return fmt::format(
      "a=curr:qos local sendrecv\r\na=curr:qos remote {}\r\na=des:qos mandatory local sendrecv\r\n"
      "a=des:qos {} remote sendrecv\r\n{}",
      peers == Resources::ready ? "sendrecv" : "none", peers == Resources::lacking ? "optional" : "mandatory",
      peers == Resources::awaited ? "a=conf:qos remote sendrecv\r\n" : "");
}

/// `ours` has the peer's resources.
std::string description(const LocalMedia& local, const Session& ours) {
  std::string types;
  std::string lines = ours.bandwidth_kbps == 0 ? "" : fmt::format("b=AS:{}\r\n", ours.bandwidth_kbps);
  if (ours.lists_evs) {
    types = " 116";
    lines += "a=rtpmap:116 EVS/16000\r\na=fmtp:116 br=5.9-24.4;bw=nb-swb;max-red=220\r\n";
  }
  for (const OfferedFormat& format : ours.formats) {
    types += fmt::format(" {}", format.payload_type);
    lines += format_lines(format);
  }
  for (const auto& [rate, type] : ours.telephone_events) {
    types += fmt::format(" {}", type);
    lines += fmt::format("a=rtpmap:{0} telephone-event/{1}\r\na=fmtp:{0} 0-15\r\n", type, rate);
  }
  if (ours.key) lines += key_line(local, *ours.key);
  const char* direction =
      ours.sends ? (ours.receives ? "sendrecv" : "sendonly") : (ours.receives ? "recvonly" : "inactive");
  return fmt::format("{}{}m=audio {} {}{}\r\n{}{}a=ptime:20\r\na={}\r\n{}", session_lines(local),
                     base::join(ours.refused_before, ""), local.port, ours.protocol, types, lines,
                     precondition_lines(ours), direction, base::join(ours.refused_after, ""));
}

}  // namespace

std::size_t best_amr_mode(const OfferedFormat& format, int bandwidth_kbps, int requested_mode) {
  const std::size_t count =
      format.format.codec == Codec::amr_wb ? codecs::amr_wb_bit_rates.size() : codecs::amr_nb_bit_rates.size();
  std::optional<std::size_t> best;
  for (std::size_t mode = 0; mode < count; ++mode) {
    const auto number = static_cast<int>(mode);
    if (!format.amr_modes.empty() && std::ranges::count(format.amr_modes, number) == 0) continue;
    if (!best || (number <= requested_mode && (bandwidth_kbps == 0 || kbps_of(format, mode) <= bandwidth_kbps)))
      best = mode;
  }
  return best.value_or(0);
}

std::vector<OfferedFormat> formats_to_offer(std::span<const Codec> codecs) {
  int next_dynamic_type = 96;
  std::vector<OfferedFormat> formats;
  for (const Codec codec : codecs) {
    if (rtp::is_amr(codec)) {
      formats.push_back({next_dynamic_type++, {codec, rtp::AmrPacking::bandwidth_efficient}});
      formats.push_back({next_dynamic_type++, {codec, rtp::AmrPacking::octet_aligned}});
    } else {
      const std::optional<int> type = rtp::static_type(codec);
      formats.push_back({type ? *type : next_dynamic_type++, {codec}});
    }
  }
  return formats;
}

Session session_to_offer(std::span<const Codec> codecs, bool secure) {
  Session session{.host = {}, .formats = formats_to_offer(codecs), .protocol = secure ? "RTP/SAVP" : "RTP/AVP"};
  session.bandwidth_kbps = kbps_for(session.formats);
  if (secure) session.key.emplace();
  int type = 100;
  for (const OfferedFormat& format : session.formats) type = std::max(type, format.payload_type);
  for (const Codec codec : codecs) {
    if (session.telephone_events.emplace(rtp::clock_rate(codec), type + 1).second) ++type;
  }
  return session;
}

std::string make_offer(const LocalMedia& local, std::span<const OfferedFormat> formats) {
  return description(local, {.host = {}, .formats = {formats.begin(), formats.end()}});
}

std::string make_session_offer(const LocalMedia& local, const Session& session) {
  Session ours = session;
  ours.sends = true;
  ours.receives = !session.holds;
  return description(local, ours);
}

std::string make_answer(const LocalMedia& local, const Session& offer) {
  Session ours = offer;
  ours.formats.resize(1);
  std::swap(ours.sends, ours.receives);
  std::erase_if(ours.telephone_events,
                [&](const auto& event) { return event.first != rtp::clock_rate(ours.formats.front().format.codec); });
  if (offer.bandwidth_kbps != 0) ours.bandwidth_kbps = kbps_for(ours.formats);
  return description(local, ours);
}

}  // namespace ecall::sip
