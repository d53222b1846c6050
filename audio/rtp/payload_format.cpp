#include "ecall/audio/rtp/payload_format.h"

#include <algorithm>

#include "ecall/base/text.h"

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

std::optional<int> static_type(codecs::Codec codec) {
  return std::ranges::find(registrations, codec, &Registration::codec)->static_type;
}

std::string_view encoding_name(codecs::Codec codec) {
  return std::ranges::find(registrations, codec, &Registration::codec)->name;
}

std::optional<codecs::Codec> codec_named(std::string_view name) {
  const auto matches = [&](std::string_view known) { return base::same_ignoring_case(name, known); };
  for (const auto& entry : registrations) {
    if (matches(entry.name) || matches(entry.alias)) return entry.codec;
  }
  return std::nullopt;
}

AmrParameters read_amr_parameters(codecs::Codec codec, std::string_view fmtp) {
  AmrParameters read;
  const auto is_set = [fmtp](std::string_view name) { return base::parameter_of(fmtp, name) == "1"; };
  if (is_set("octet-align")) read.packing = AmrPacking::octet_aligned;
  if (is_set("crc")) read.unsupported = "crc";
  if (is_set("robust-sorting")) read.unsupported = "robust-sorting";
  if (!base::parameter_of(fmtp, "interleaving").empty()) read.unsupported = "interleaving";

  const char highest_mode = codec == codecs::Codec::amr_wb ? '8' : '7';
  for (std::string_view set = base::parameter_of(fmtp, "mode-set"); !set.empty();) {
    const std::string_view mode = base::trim(base::take_field(set, ","));
    if (mode.size() != 1 || mode[0] < '0' || mode[0] > highest_mode) continue;
    if (std::ranges::count(read.modes, mode[0] - '0') == 0) read.modes.push_back(mode[0] - '0');
  }
  return read;
}

std::string describe(const PayloadFormat& format) {
  std::string text(encoding_name(format.codec));
  if (format.packing) text += format.packing == AmrPacking::octet_aligned ? " octet-aligned" : " bandwidth-efficient";
  return text;
}

}  // namespace ecall::audio::rtp
