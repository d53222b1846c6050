// Sound cards: which there are, and how to use one.
//
//     const auto line = open_device_link({.input = {.device = "USB"}, .output = {.device = "USB", .level_db = -20}});
//     while (line->read(heard)) { psap.process(heard, sent); line->write(sent); }
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ecall/audio/format.h"
#include "ecall/audio/link.h"

namespace ecall::audio {

struct Device {
  int number = 0;
  std::string name;
  std::string system{};  ///< such as ALSA
  int inputs = 0;        ///< channels
  int outputs = 0;
  int rate = 0;  ///< its own, in Hz
  bool default_input = false;
  bool default_output = false;
};

enum class Side : std::uint8_t { input, output };

/// Resampling makes the modem's one-sample pulses overshoot, and a mono loop adds both ends together.
inline constexpr double default_output_level_db = -6;
inline constexpr int highest_card_rate = 384000;

/// The input or the output of a card.
struct Port {
  std::string device{};          ///< a number or part of a name; empty for the system's default
  std::optional<int> channel{};  ///< from 1. Without it a line listens to the first, and plays on the first two
  double level_db = 0;           ///< at 0, the card's full scale is that of our 16 bits
};

struct DeviceSettings {
  Port input{};
  Port output{.level_db = default_output_level_db};
  std::optional<int> rate{};               ///< in Hz, instead of each card's own
  std::chrono::milliseconds latency{100};  ///< of the card's buffer, and again of our reserve ahead of it
};

/// Those that can be opened now: the system leaves out a card that another program holds. Throws AudioError.
std::vector<Device> list_devices();

/// The device that a Port's `device` means. A whole name beats a part of one, and case is ignored. Throws AudioError.
Device choose_device(const std::vector<Device>& devices, std::string_view wanted, Side side);

/// What to try when there is no device at all.
std::string_view no_device_advice();

/// A line that runs on the input's clock. Throws AudioError, as its read() does when the card goes away.
std::unique_ptr<Link> open_device_link(const DeviceSettings& settings);

}  // namespace ecall::audio
