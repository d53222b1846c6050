// The units and messages of the in-band modem (3GPP TS 26.267). Audio is 8000 Hz, 16-bit, in frames of 20 ms.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace ecall::modem {

inline constexpr int sample_rate = 8000;
inline constexpr int frame_samples = 160;
inline constexpr int payload_bytes = 140;
inline constexpr int version_count = 8;
inline constexpr int highest_hlack_value = 15;

/// A length of audio, or a place in it counted from the first sample that an end was given.
using Samples = std::chrono::duration<std::int64_t, std::ratio<1, sample_rate>>;
using Frames = std::chrono::duration<std::int64_t, std::ratio<frame_samples, sample_rate>>;

constexpr double to_seconds(Samples time) { return std::chrono::duration<double>(time).count(); }

using Frame = std::array<std::int16_t, frame_samples>;
using FrameIn = std::span<const std::int16_t, frame_samples>;
using FrameOut = std::span<std::int16_t, frame_samples>;

/// What one transfer carries: the MSD, filled up with zero bytes.
using Payload = std::array<std::uint8_t, payload_bytes>;

enum class Mode : std::uint8_t { fast, robust };

/// Who begins: the IVS with SEND (push), or the PSAP with START (pull).
enum class Initiation : std::uint8_t { push, pull };

/// The first four are numbered as their codewords.
enum class ControlType : std::uint8_t { start, nack, ack, send, hlack };

struct ControlMessage {
  ControlType type = ControlType::start;
  std::uint8_t value = 0;  ///< 0..15, of a higher-layer ACK only

  friend bool operator==(const ControlMessage&, const ControlMessage&) = default;
};

constexpr std::string_view name(Mode mode) { return mode == Mode::fast ? "fast" : "robust"; }

constexpr std::string_view name(Initiation mode) { return mode == Initiation::push ? "push" : "pull"; }

constexpr std::string_view name(ControlType type) {
  constexpr std::array<std::string_view, 5> names{"START", "NACK", "ACK", "SEND", "HLACK"};
  return names[static_cast<std::size_t>(type)];
}

}  // namespace ecall::modem
