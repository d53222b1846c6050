// Session descriptions, from a peer and in a capture, and SIP addresses.
#include "ecall/sip/sdp.h"

#include "ecall/audio/capture/sdp.h"
#include "ecall/sip/address.h"
#include "ecall/sip/error.h"
#include "target.h"

namespace ecall::fuzz {
namespace {

void run_sdp(Input input) {
  const std::string_view text = text_of(input);
  if (const auto offer = sip::parse_session(text, sip::all_codecs)) {
    const auto answer = sip::parse_session(sip::make_answer({"192.0.2.2", 6000}, *offer), sip::all_codecs);
    require(answer && answer->formats.front().format == offer->formats.front().format,
            "an answer has the offer's first format");
  }
  for (const auto& media : audio::capture::find_media(text)) {
    for (const auto& [type, encoding] : media.encodings)
      require(!has_control_character(encoding.name), "a name is safe to print");
  }
  if (const auto uri = unless_refused<sip::SipError>([&] { return sip::to_uri(sip::parse_address(text)); })) {
    require(sip::to_uri(sip::parse_address(*uri)) == *uri, "an address survives a round trip");
  }
}

Seeds sdp_seeds() {
  const std::string offer = sip::make_offer({"192.0.2.1", 4000}, sip::formats_to_offer(sip::all_codecs));
  return text_seeds(
      {offer,
       "v=0\r\no=- 1 1 IN IP6 ::1\r\ns=-\r\nc=IN IP6 ::1\r\nt=0 0\r\nm=video 5000 RTP/AVP 31\r\n"
       "m=audio 4000 RTP/AVP 98\r\na=rtpmap:98 AMR/8000/1\r\na=fmtp:98 mode-set=0,2; octet-align=1\r\na=sendonly\r\n",
       "sip:112@psap.example:5060;transport=tcp", "sip:[::1]"});
}

}  // namespace

Target sdp_target() { return {"sdp", run_sdp, sdp_seeds}; }

}  // namespace ecall::fuzz
