#include "ecall/audio/capture/capture_options.h"

#include <charconv>

#include "ecall/audio/format.h"

namespace ecall::audio {
namespace {

AudioError payload_refusal(std::string_view text, const std::string& advice) {
  return AudioError{"--payload is '" + std::string(text) + "': " + advice};
}

rtp::AmrPacking parse_packing(std::string_view text, std::string_view packing) {
  if (packing == "octet-aligned") return rtp::AmrPacking::octet_aligned;
  if (packing == "bandwidth-efficient") return rtp::AmrPacking::bandwidth_efficient;
  throw payload_refusal(text, "the packing can be octet-aligned or bandwidth-efficient, and is detected if left out");
}

void add_payload_mapping(std::string_view text, CaptureOptions& options) {
  int type = -1;
  const auto* const end = std::from_chars(text.data(), text.data() + text.size(), type).ptr;
  const auto rest = text.substr(static_cast<std::size_t>(end - text.data()));
  if (type < 0 || type > rtp::highest_payload_type || !rest.starts_with('=')) {
    throw payload_refusal(text, "use PT=CODEC with a payload type from 0 to 127, such as 96=amr-wb");
  }
  if (options.payloads.contains(type)) throw payload_refusal(text, "that type is given twice; keep one");
  const auto name = rest.substr(0, rest.find_first_of(":/")).substr(1);  // also AMR/8000, as copied from an SDP
  const auto codec = rtp::codec_named(name);
  if (!codec) throw payload_refusal(text, "the codec can be pcma, pcmu, g722, gsm, amr, amr-wb or opus");
  auto& format = options.payloads[type];
  format.codec = *codec;
  if (const auto colon = rest.find(':'); colon != std::string_view::npos) {
    if (!rtp::is_amr(*codec)) throw payload_refusal(text, "only amr and amr-wb have a packing; leave it out");
    format.packing = parse_packing(text, rest.substr(colon + 1));
  }
}

}  // namespace

CaptureOptions parse_capture_options(const std::vector<std::string>& payloads) {
  CaptureOptions options;
  for (const auto& text : payloads) add_payload_mapping(text, options);
  return options;
}

}  // namespace ecall::audio
