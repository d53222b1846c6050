#include "ecall/sip/sdp.h"

#include <sofia-sip/sdp.h>

#include <algorithm>

#include "ecall/base/text.h"
#include "ecall/sip/sofia.h"

namespace ecall::sip {
namespace {

namespace rtp = audio::rtp;
using codecs::Codec;

std::optional<OfferedFormat> read_format(const sdp_rtpmap_t& map, std::span<const Codec> codecs) {
  const std::optional<Codec> codec = rtp::codec_named(text_of(map.rm_encoding));
  if (!codec || std::ranges::find(codecs, *codec) == codecs.end()) return std::nullopt;
  OfferedFormat offered{static_cast<int>(map.rm_pt), {*codec}};
  if (!rtp::is_amr(*codec)) return offered;

  rtp::AmrParameters parameters = rtp::read_amr_parameters(*codec, text_of(map.rm_fmtp));
  if (!parameters.unsupported.empty()) return std::nullopt;
  offered.format.packing = parameters.packing;
  offered.amr_modes = std::move(parameters.modes);
  return offered;
}

std::string refusal_of(const sdp_media_t& media) {
  const std::string format = media.m_rtpmaps != nullptr
                                 ? std::to_string(media.m_rtpmaps->rm_pt)
                                 : std::string(media.m_format != nullptr ? text_of(media.m_format->l_text) : "0");
  return "m=" + std::string(text_of(media.m_type_name)) + " 0 " + std::string(text_of(media.m_proto_name)) + " " +
         format + "\r\n";
}

std::optional<Session> read_stream(const sdp_media_t& media, std::span<const Codec> codecs) {
  constexpr unsigned long highest_port = 65535;
  const sdp_connection_t* connection = sdp_media_connections(&media);
  if (media.m_type != sdp_media_audio || media.m_proto != sdp_proto_rtp || connection == nullptr || media.m_port == 0 ||
      media.m_port > highest_port) {
    return std::nullopt;
  }
  Session session{.host = std::string(text_of(connection->c_address)),
                  .port = static_cast<std::uint16_t>(media.m_port),
                  .sends = (media.m_mode & sdp_sendonly) != 0,
                  .receives = (media.m_mode & sdp_recvonly) != 0};
  for (const sdp_rtpmap_t* map = media.m_rtpmaps; map != nullptr; map = map->rm_next) {
    if (auto format = read_format(*map, codecs)) session.formats.push_back(std::move(*format));
  }
  return session.formats.empty() ? std::nullopt : std::optional(session);
}

/// RFC 8866, section 9, as far as Sofia-SIP agrees.
bool is_token_character(char c) {
  return (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') ||
         std::string_view("!#$%&'*+-.^_`{|}~").find(c) != std::string_view::npos;
}

/// Where a format begins with no token character, Sofia-SIP allocates until the memory is gone.
bool has_only_tokens(std::string_view fields) {
  char before = ' ';
  for (const char c : fields) {
    if (c != ' ' && !is_token_character(c == '/' ? before : c)) return false;
    before = c;
  }
  return true;
}

/// Sofia-SIP takes what is left of a bad port for the protocol, which our answer would then repeat.
bool has_media_port_and_protocol(std::string_view fields) {
  const std::string_view media = base::take_word(fields, " ");
  std::string_view ports = base::take_word(fields, " ");
  const std::string_view first_port = base::take_field(ports, "/");
  return media.find('/') == std::string_view::npos && std::ranges::all_of(first_port, base::is_digit) &&
         std::ranges::all_of(ports, base::is_digit) && !base::take_word(fields, " ").empty();
}

bool has_sound_media_lines(std::string_view sdp) {
  while (!sdp.empty()) {
    std::string_view line = base::take_field(sdp, "\r\n");
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    if (base::take(line, "m=") && !(has_only_tokens(line) && has_media_port_and_protocol(line))) return false;
  }
  return true;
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

std::string stream_lines(const LocalMedia& local, std::span<const OfferedFormat> formats, std::string_view direction) {
  std::string lines = "m=audio " + std::to_string(local.port) + " RTP/AVP";
  for (const OfferedFormat& format : formats) lines += " " + std::to_string(format.payload_type);
  lines += "\r\n";
  for (const OfferedFormat& format : formats) lines += format_lines(format);
  return lines + "a=ptime:20\r\na=" + std::string(direction) + "\r\n";
}

}  // namespace

std::optional<Session> parse_session(std::string_view sdp, std::span<const Codec> codecs) {
  if (!has_sound_media_lines(sdp)) return std::nullopt;
  const Home home;
  const std::unique_ptr<sdp_parser_t, decltype(&sdp_parser_free)> parser(
      sdp_parse(home.get(), sdp.data(), static_cast<issize_t>(sdp.size()), sdp_f_mode_0000), sdp_parser_free);
  const sdp_session_t* description = sdp_session(parser.get());
  if (description == nullptr) return std::nullopt;

  std::optional<Session> session;
  std::vector<std::string> refused;
  for (const sdp_media_t* media = description->sdp_media; media != nullptr; media = media->m_next) {
    if (!session && (session = read_stream(*media, codecs))) {
      session->refused_before.swap(refused);
    } else {
      refused.push_back(refusal_of(*media));
    }
  }
  if (session) session->refused_after = std::move(refused);
  return session;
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

std::string make_offer(const LocalMedia& local, std::span<const OfferedFormat> formats) {
  return session_lines(local) + stream_lines(local, formats, "sendrecv");
}

std::string make_answer(const LocalMedia& local, const Session& offer) {
  const char* direction =
      offer.sends ? (offer.receives ? "sendrecv" : "recvonly") : (offer.receives ? "sendonly" : "inactive");
  std::string answer = session_lines(local);
  for (const std::string& line : offer.refused_before) answer += line;
  answer += stream_lines(local, std::span(offer.formats).first(1), direction);
  for (const std::string& line : offer.refused_after) answer += line;
  return answer;
}

}  // namespace ecall::sip
