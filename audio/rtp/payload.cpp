#include "ecall/audio/rtp/payload.h"

#include <opus.h>

#include <algorithm>
#include <stdexcept>

#include "ecall/audio/format.h"
#include "ecall/audio/rtp/amr_payload.h"

namespace ecall::audio::rtp {
namespace {

constexpr std::int64_t samples_in_20_ms = telephone_rate / 50;

/// Not positive if the payload is malformed.
std::int64_t payload_length(codecs::Codec codec, Bytes payload) {
  if (payload.empty()) return 0;
  if (codec == codecs::Codec::gsm_fr)
    return static_cast<std::int64_t>(codecs::gsm_frame_count(payload)) * samples_in_20_ms;
  if (codec != codecs::Codec::opus) return std::ssize(payload);
  return opus_packet_get_nb_samples(payload.data(), static_cast<opus_int32>(payload.size()), telephone_rate);
}

AmrPacking packing_to_read(const PayloadFormat& format, Bytes payload) {
  if (format.packing) return *format.packing;
  const bool aligned = fits({format.codec, AmrPacking::octet_aligned}, payload);
  return aligned ? AmrPacking::octet_aligned : AmrPacking::bandwidth_efficient;
}

}  // namespace

std::vector<Frame> unpack(const PayloadFormat& format, Bytes payload) {
  std::vector<Frame> frames;
  if (is_amr(format.codec)) {
    for (auto& frame : unpack_amr(format.codec, packing_to_read(format, payload), payload)) {
      frames.push_back({std::move(frame), samples_in_20_ms});
    }
  } else if (const auto length = payload_length(format.codec, payload); length > 0) {
    frames.push_back({{payload.begin(), payload.end()}, length});
  }
  return frames;
}

std::vector<std::uint8_t> pack(const PayloadFormat& format, std::span<const codecs::Packet> frames) {
  if (frames.empty()) throw std::invalid_argument("an RTP payload needs a frame");
  if (is_amr(format.codec)) {
    return pack_amr(format.codec, format.packing.value_or(AmrPacking::bandwidth_efficient), frames);
  }
  if (format.codec == codecs::Codec::opus && frames.size() > 1) {
    throw std::invalid_argument("an RTP payload holds one Opus packet");
  }
  std::vector<std::uint8_t> payload;
  for (const auto& frame : frames) payload.insert(payload.end(), frame.begin(), frame.end());
  return payload;
}

bool fits(const PayloadFormat& format, Bytes payload) {
  const auto frames = unpack(format, payload);
  // At 4.75 kbit/s an octet-aligned frame has the size of a bandwidth-efficient one, but reads as damaged.
  const auto damaged = [&](const Frame& frame) { return is_amr(format.codec) && is_damaged_amr(frame.bytes); };
  return !frames.empty() && std::ranges::none_of(frames, damaged);
}

}  // namespace ecall::audio::rtp
