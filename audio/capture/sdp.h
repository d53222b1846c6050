// What session descriptions (RFC 8866) say about RTP streams. A capture has them cut, joined and of any protocol, so
// this takes what it can, where sip/sdp.h has to judge a whole offer.
#pragma once

#include <map>
#include <string_view>

#include "ecall/audio/capture/dissector.h"
#include "ecall/audio/rtp/payload_format.h"

namespace ecall::audio::capture {

struct Encoding {
  std::string name;                            ///< safe to print
  std::optional<rtp::PayloadFormat> format{};  ///< empty if we cannot decode it
};

struct Media {
  Endpoint receiver;
  bool encrypted = false;
  std::map<int, Encoding> encodings{};  ///< by payload type
};

/// The RTP media of every description in `text`. What surrounds them, such as SIP headers and other bodies, is skipped.
std::vector<Media> find_media(std::string_view text);

}  // namespace ecall::audio::capture
