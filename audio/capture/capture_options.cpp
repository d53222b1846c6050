#include "ecall/audio/capture/capture_options.h"

#include <charconv>

#include "ecall/audio/format.h"

namespace ecall::audio {
namespace {

std::pair<int, rtp::PayloadFormat> parse_payload_mapping(std::string_view text) {
  const auto refusal = [&](const std::string& advice) {
    return AudioError("--payload is '" + std::string(text) + "': " + advice);
  };
  int type = -1;
  const auto* const end = std::from_chars(text.data(), text.data() + text.size(), type).ptr;
  const auto rest = text.substr(static_cast<std::size_t>(end - text.data()));
  if (type < 0 || type > rtp::highest_payload_type || !rest.starts_with('=')) {
    throw refusal("use PT=CODEC with a payload type from 0 to 127, such as 96=amr-wb");
  }
  const auto colon = rest.find(':');
  auto name = rest.substr(0, colon).substr(1);
  name = name.substr(0, name.find('/'));  // AMR/8000, as copied from an SDP
  const auto codec = rtp::codec_named(name);
  if (!codec) throw refusal("the codec can be pcma, pcmu, g722, gsm, amr, amr-wb or opus");
  if (colon == std::string_view::npos) return {type, {*codec}};

  if (!rtp::is_amr(*codec)) throw refusal("only amr and amr-wb have a packing");
  const auto packing = rest.substr(colon + 1);
  if (packing == "octet-aligned") return {type, {*codec, rtp::AmrPacking::octet_aligned}};
  if (packing == "bandwidth-efficient") return {type, {*codec, rtp::AmrPacking::bandwidth_efficient}};
  throw refusal("the packing can be octet-aligned or bandwidth-efficient; leave it out to have it detected");
}

}  // namespace

CaptureOptions parse_capture_options(const std::vector<std::string>& payloads) {
  CaptureOptions options;
  for (const auto& text : payloads) {
    const auto [type, format] = parse_payload_mapping(text);
    if (options.payloads.try_emplace(type, format).first->second != format) {
      throw AudioError("--payload gives type " + std::to_string(type) + " two meanings: keep one");
    }
  }
  return options;
}

}  // namespace ecall::audio
