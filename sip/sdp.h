// Offer and answer (RFC 3264) for one audio stream.
#pragma once

#include <array>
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

/// An `a=crypto` line (RFC 4568) of AES_CM_128_HMAC_SHA1.
struct SrtpKey {
  std::array<std::uint8_t, 30> bytes{};  ///< the master key and salt
  int tag = 1;
  bool short_mac = false;  ///< 32 bits, in place of 80

  friend bool operator==(const SrtpKey&, const SrtpKey&) = default;
};

/// Whether the sender has its bearer (RFC 3312). We always have ours.
enum class Resources : std::uint8_t { unstated, ready, lacking, awaited };

/// What a description says.
struct Session {
  std::string host;
  std::uint16_t port = 0;
  std::vector<OfferedFormat> formats{};  ///< those that we have, in the peer's order; never empty
  bool sends = true;
  bool receives = true;

  /// An answer repeats every other stream as refused.
  std::vector<std::string> refused_before{};
  std::vector<std::string> refused_after{};

  std::string protocol = "RTP/AVP";
  int bandwidth_kbps = 0;                    ///< b=AS; 0 for none
  std::map<int, int> telephone_events{};     ///< payload types, by clock rate
  std::optional<std::uint16_t> rtcp_port{};  ///< empty for the one after `port`, and 0 for no RTCP
  std::optional<SrtpKey> key{};
  Resources resources = Resources::unstated;

  // In an offer of ours
  bool holds = false;
  bool lists_evs = false;  ///< first, though we lack it
  bool awaits_bearer = false;
};

/// The first audio stream that has one of `codecs`, in plain RTP or in SRTP with a key.
std::optional<Session> parse_session(std::string_view sdp, std::span<const codecs::Codec> codecs);

struct LocalMedia {
  std::string host;
  std::uint16_t port = 0;
  int version = 1;                     ///< raised for each new description of a call
  std::array<std::uint8_t, 30> key{};  ///< for SRTP
};

std::vector<OfferedFormat> formats_to_offer(std::span<const codecs::Codec> codecs);
std::string make_offer(const LocalMedia& local, std::span<const OfferedFormat> formats);

/// Everything that a real call offers: also telephone events, the bandwidth and, if `secure`, SRTP.
Session session_to_offer(std::span<const codecs::Codec> codecs, bool secure);

/// Offers the formats and streams of `session`, with the address and key of `local`.
std::string make_session_offer(const LocalMedia& local, const Session& session);

inline constexpr int no_mode_request = 15;

/// The fastest AMR mode that the mode-set, the bandwidth (0 for any) and a mode request allow, or else the slowest.
std::size_t best_amr_mode(const OfferedFormat& format, int bandwidth_kbps, int requested_mode = no_mode_request);

inline int amr_bit_rate(codecs::Codec codec, std::size_t mode) {
  return codec == codecs::Codec::amr_wb ? codecs::amr_wb_bit_rates.at(mode) : codecs::amr_nb_bit_rates.at(mode);
}

/// Takes the offer's first format.
std::string make_answer(const LocalMedia& local, const Session& offer);

}  // namespace ecall::sip
