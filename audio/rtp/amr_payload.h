// AMR and AMR-WB payloads (RFC 4867, 4.3 and 4.4) of one channel, without CRCs or interleaving. Use payload.h.
#pragma once

#include "ecall/audio/rtp/bytes.h"
#include "ecall/audio/rtp/payload_format.h"

namespace ecall::audio::rtp {

/// Frames in the storage format, or none if the payload is malformed.
std::vector<codecs::Packet> unpack_amr(codecs::Codec codec, AmrPacking packing, Bytes payload);

std::vector<std::uint8_t> pack_amr(codecs::Codec codec, AmrPacking packing, std::span<const codecs::Packet> frames);

/// Whether the frame has speech bits and its quality bit is clear.
inline bool is_damaged_amr(const codecs::Packet& frame) { return frame.size() > 1 && (frame[0] & 0x04) == 0; }

}  // namespace ecall::audio::rtp
