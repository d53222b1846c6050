// Offer and answer (RFC 3264) for one audio stream.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ecall/audio/rtp/payload_format.h"

namespace ecall::sip {

/// In order of preference: the less a codec does to the modem's signal, the better.
inline const std::vector<codecs::Codec> all_codecs{codecs::Codec::alaw,   codecs::Codec::ulaw,   codecs::Codec::g722,
                                                   codecs::Codec::amr_wb, codecs::Codec::amr_nb, codecs::Codec::gsm_fr,
                                                   codecs::Codec::opus};

struct OfferedFormat {
  int payload_type = 0;
  audio::rtp::PayloadFormat format{};
  std::vector<int> amr_modes{};  ///< the mode-set; empty for all
};

/// What a peer's description says.
struct Session {
  std::string host;
  std::uint16_t port = 0;
  std::vector<OfferedFormat> formats{};  ///< those that we have, in the peer's order; never empty
  bool sends = true;
  bool receives = true;

  /// An answer repeats every other stream as refused.
  std::vector<std::string> refused_before{};
  std::vector<std::string> refused_after{};
};

/// The first plain RTP audio stream that has one of `codecs`.
std::optional<Session> parse_session(std::string_view sdp, std::span<const codecs::Codec> codecs);

struct LocalMedia {
  std::string host;
  std::uint16_t port = 0;
  int version = 1;  ///< raised for each new description of a call
};

std::vector<OfferedFormat> formats_to_offer(std::span<const codecs::Codec> codecs);
std::string make_offer(const LocalMedia& local, std::span<const OfferedFormat> formats);

/// Takes the offer's first format.
std::string make_answer(const LocalMedia& local, const Session& offer);

}  // namespace ecall::sip
