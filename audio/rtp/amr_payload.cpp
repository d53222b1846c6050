#include "ecall/audio/rtp/amr_payload.h"

#include <stdexcept>

namespace ecall::audio::rtp {
namespace {

constexpr std::uint8_t no_mode_request = 0xF0;
constexpr std::uint8_t more_frames_bit = 0x80;
constexpr std::uint8_t type_and_quality_bits = 0x7C;

/// The bits that each field takes up. The octet-aligned packing pads every field to whole bytes.
class AmrLayout {
 public:
  AmrLayout(codecs::Codec codec, AmrPacking packing) : codec_(codec), aligned_(packing == AmrPacking::octet_aligned) {}

  std::size_t mode_request() const { return padded(4); }
  std::size_t table_entry() const { return padded(6); }

  /// By frame type (table 1a of TS 26.101 and TS 26.201).
  std::size_t speech(std::uint8_t header) const {
    constexpr std::array<std::size_t, 16> narrow{95, 103, 118, 134, 148, 159, 204, 244, 39};
    constexpr std::array<std::size_t, 16> wide{132, 177, 253, 285, 317, 365, 397, 461, 477, 40};
    return padded((codec_ == codecs::Codec::amr_wb ? wide : narrow)[(header >> 3U) & 15U]);
  }

 private:
  std::size_t padded(std::size_t bits) const { return aligned_ ? (bits + 7) / 8 * 8 : bits; }

  codecs::Codec codec_;
  bool aligned_;
};

/// Copies `count` bits, most significant first, onto bits that are still zero.
void copy_bits(Bytes from, std::size_t from_bit, std::span<std::uint8_t> to, std::size_t to_bit, std::size_t count) {
  for (; count > 0; --count, ++from_bit, ++to_bit) {
    const int bit = (from[from_bit / 8] >> (7 - from_bit % 8)) & 1;
    to[to_bit / 8] |= static_cast<std::uint8_t>(bit << (7 - to_bit % 8));
  }
}

}  // namespace

std::vector<codecs::Packet> unpack_amr(codecs::Codec codec, AmrPacking packing, Bytes payload) {
  constexpr std::size_t max_frames = 50;  // an empty frame takes six bits, and must not buy minutes of work
  const AmrLayout layout(codec, packing);
  std::vector<codecs::Packet> frames;
  std::size_t position = layout.mode_request();
  std::size_t speech_bits = 0;
  for (bool more = true; more; position += layout.table_entry()) {
    if (position + layout.table_entry() > 8 * payload.size() || frames.size() == max_frames) return {};
    std::uint8_t entry = 0;
    copy_bits(payload, position, {&entry, 1}, 0, layout.table_entry());
    const std::size_t size = codecs::amr_frame_bytes(codec, entry);
    if (size == 0) return {};
    frames.emplace_back(size)[0] = entry & type_and_quality_bits;
    speech_bits += layout.speech(entry);
    more = (entry & more_frames_bit) != 0;
  }
  if ((position + speech_bits + 7) / 8 != payload.size()) return {};
  for (auto& frame : frames) {
    copy_bits(payload, position, frame, 8, layout.speech(frame[0]));
    position += layout.speech(frame[0]);
  }
  return frames;
}

std::vector<std::uint8_t> pack_amr(codecs::Codec codec, AmrPacking packing, std::span<const codecs::Packet> frames) {
  const AmrLayout layout(codec, packing);
  std::vector<std::uint8_t> payload{no_mode_request};
  std::size_t position = layout.mode_request();
  const auto append = [&](Bytes bits, std::size_t count) {
    payload.resize((position + count + 7) / 8);
    copy_bits(bits, 0, payload, position, count);
    position += count;
  };
  for (const auto& frame : frames) {
    if (frame.empty() || frame.size() != codecs::amr_frame_bytes(codec, frame[0])) {
      throw std::invalid_argument("an AMR frame's size does not match its type");
    }
    const int more = &frame == &frames.back() ? 0 : more_frames_bit;
    const auto entry = static_cast<std::uint8_t>((frame[0] & type_and_quality_bits) | more);
    append({&entry, 1}, layout.table_entry());
  }
  for (const auto& frame : frames) append(Bytes(frame).subspan(1), layout.speech(frame[0]));
  return payload;
}

}  // namespace ecall::audio::rtp
