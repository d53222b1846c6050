#pragma once

#include <map>
#include <string>
#include <vector>

#include "ecall/audio/rtp/payload_format.h"

namespace ecall::audio {

struct CaptureOptions {
  /// By RTP payload type, for streams whose SDP is not in the capture.
  std::map<int, rtp::PayloadFormat> payloads{};
};

/// Reads values of the form `PT=CODEC[:PACKING]`, such as `96=amr-wb` or `97=amr:octet-aligned`. Throws AudioError.
CaptureOptions parse_capture_options(const std::vector<std::string>& payloads);

}  // namespace ecall::audio
