// What the session descriptions of an eCall have to say.
#include <algorithm>
#include <charconv>
#include <set>

#include "ecall/audio/capture/sdp.h"
#include "ecall/base/text.h"
#include "ecall/lab/diagnosis/sip_rules.h"

namespace ecall::lab::diagnosis {
namespace {

/// Of the first audio stream: a static payload type by its number, and a dynamic one by its name.
std::set<std::string> speech_codecs_in(std::string_view sdp) {
  constexpr int first_dynamic_type = 96;
  sdp.remove_prefix(std::min(sdp.find("m=audio "), sdp.size()));
  const auto media = audio::capture::find_media(sdp);
  std::string_view line = base::take_field(sdp, "\r\n");
  for (int word = 0; word < 3; ++word) base::take_word(line, " ");
  std::set<std::string> codecs;
  while (!media.empty() && !line.empty()) {
    const std::string_view word = base::take_word(line, " ");
    int type = first_dynamic_type;
    std::from_chars(word.data(), word.data() + word.size(), type);
    const auto encoding = media.front().encodings.find(type);
    if (type < first_dynamic_type) {
      codecs.emplace(word);
    } else if (encoding != media.front().encodings.end()) {
      codecs.insert(base::upper(encoding->second.name.substr(0, encoding->second.name.find(' '))));
    }
  }
  codecs.erase("TELEPHONE-EVENT");
  return codecs;
}

bool has_attribute(std::string_view sdp, const std::string& name) { return sdp.find("\na=" + name) != sdp.npos; }

}  // namespace

void check_offer(const SeenSip& invite, Findings& findings) {
  if (!invite.content.sdp || invite.cut) return;
  const auto codecs = speech_codecs_in(*invite.content.sdp);
  if (!codecs.contains("AMR") && !codecs.contains("AMR-WB"))
    invite.warn(findings, "offer-without-amr", "A unit's offer should have AMR or AMR-WB (TS 34.229-1, C.47).");
  if (invite.content.sdp->find("\nb=AS:") == std::string::npos)
    invite.warn(findings, "offer-without-bandwidth", "A unit's offer should have b=AS (TS 34.229-1, C.47).");
}

void check_offer_and_answer(const SeenSip& request, const SeenSip& response, Findings& findings) {
  if (!request.content.sdp || !response.content.sdp || request.cut || response.cut) return;
  const std::string& offer = *request.content.sdp;
  const std::string& answer = *response.content.sdp;
  const auto offered = speech_codecs_in(offer);
  if (offered.empty()) return;
  if (std::ranges::none_of(speech_codecs_in(answer), [&](const std::string& one) { return offered.contains(one); })) {
    return response.warn(findings, "answer-not-offered",
                         "Its answer takes none of the codecs that were offered (RFC 3264, 6.1).");
  }
  const bool holds = has_attribute(offer, "sendonly") || has_attribute(offer, "inactive");
  if (holds && !has_attribute(answer, "recvonly") && !has_attribute(answer, "inactive")) {
    response.warn(findings, "hold-ignored",
                  "The offer takes no audio, so the answer must be recvonly or inactive (RFC 3264, 6.1).");
  }
}

}  // namespace ecall::lab::diagnosis
