#include "ecall/audio/rtp/payload_format.h"

#include <algorithm>
#include <cctype>

namespace ecall::audio::rtp {
namespace {

struct Registration {
  codecs::Codec codec;
  std::string_view name;
  std::string_view alias;
  std::optional<int> static_type{};
};

constexpr std::array<Registration, 7> registrations{{
    {codecs::Codec::ulaw, "PCMU", "ulaw", 0},
    {codecs::Codec::gsm_fr, "GSM", "gsm-fr", 3},
    {codecs::Codec::alaw, "PCMA", "alaw", 8},
    {codecs::Codec::g722, "G722", "g.722", 9},
    {codecs::Codec::amr_nb, "AMR", "amr-nb"},
    {codecs::Codec::amr_wb, "AMR-WB", "amrwb"},
    {codecs::Codec::opus, "opus", "opus"},
}};

}  // namespace

std::optional<PayloadFormat> static_format(int payload_type) {
  const auto* found = std::ranges::find(registrations, payload_type, &Registration::static_type);
  if (found == registrations.end()) return std::nullopt;
  return PayloadFormat{found->codec};
}

std::string_view encoding_name(codecs::Codec codec) {
  return std::ranges::find(registrations, codec, &Registration::codec)->name;
}

std::optional<codecs::Codec> codec_named(std::string_view name) {
  const auto folded = [](unsigned char letter) { return std::tolower(letter); };
  const auto matches = [&](std::string_view known) { return std::ranges::equal(name, known, {}, folded, folded); };
  for (const auto& entry : registrations) {
    if (matches(entry.name) || matches(entry.alias)) return entry.codec;
  }
  return std::nullopt;
}

std::string describe(const PayloadFormat& format) {
  std::string text(encoding_name(format.codec));
  if (format.packing) text += format.packing == AmrPacking::octet_aligned ? " octet-aligned" : " bandwidth-efficient";
  return text;
}

}  // namespace ecall::audio::rtp
