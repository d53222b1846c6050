#include "ecall/cli/parameters/device.h"

#include <fmt/core.h>

#include <charconv>

#include "ecall/base/text.h"
#include "ecall/cli/parameters/common.h"

namespace ecall::cli {
namespace {

int read_card_channel(const Arguments& arguments, const std::string& key) {
  const std::string& text = arguments.text(key);
  if (base::same_ignoring_case(text, "left")) return 1;
  if (base::same_ignoring_case(text, "right")) return 2;
  try {
    return arguments.number(key, 1, audio::most_channels);
  } catch (const UsageError& error) {
    throw UsageError(std::string(error.what()) + ", left or right");
  }
}

double read_card_level(const Arguments& arguments, const std::string& key, double highest) {
  constexpr double lowest = -60;
  std::string_view text = arguments.text(key);
  if (text.starts_with('+')) text.remove_prefix(1);
  double level = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), level);
  const std::string_view unit(end, text.data() + text.size());
  const bool in_decibels =
      unit.empty() || base::same_ignoring_case(unit, "dB") || base::same_ignoring_case(unit, " dB");
  if (error == std::errc{} && in_decibels && level >= lowest && level <= highest) return level;
  throw UsageError(fmt::format("{} is '{}': use decibels from {} to {}", key, arguments.text(key), lowest, highest));
}

void read_card_port(const Arguments& arguments, const std::string& side, double highest_level, audio::Port& port) {
  if (arguments.has(side + "-device")) port.device = arguments.text(side + "-device");
  if (arguments.has(side + "-channel")) port.channel = read_card_channel(arguments, side + "-channel");
  if (arguments.has(side + "-level")) port.level_db = read_card_level(arguments, side + "-level", highest_level);
}

}  // namespace

std::vector<Parameter> with_device_parameters(std::vector<Parameter> parameters) {
  const audio::DeviceSettings usual;
  parameters.insert(
      parameters.end(),
      {{"--input-device", "NAME", "Another sound card to listen to: a number or part of a name in 'ecall devices'"},
       {"--output-device", "NAME", "Another sound card to play on"},
       {"--input-channel", "N", "Listen to this channel alone: left, right, or a number from 1"},
       {"--output-channel", "N", "Play on this channel alone"},
       {"--input-level", "DB", fmt::format("Gain after the card's input (default: {})", usual.input.level_db)},
       {"--output-level", "DB", fmt::format("Gain before the card's output (default: {})", usual.output.level_db)},
       {"--rate", "HZ", "Run the card at this rate (default: its own)"},
       {"--latency", "MS",
        fmt::format("The card's buffer; raise it against drop-outs (default: {})", usual.latency.count())}});
  return parameters;
}

audio::DeviceSettings read_device_settings(const Arguments& arguments, const std::string& device) {
  audio::DeviceSettings settings;
  settings.input.device = settings.output.device = device;
  read_card_port(arguments, "--input", 40, settings.input);
  read_card_port(arguments, "--output", 0, settings.output);
  if (arguments.has("--rate"))
    settings.rate = arguments.number("--rate", audio::telephone_rate, audio::highest_card_rate);
  if (arguments.has("--latency")) settings.latency = std::chrono::milliseconds(arguments.number("--latency", 40, 500));
  return settings;
}

void refuse_device_parameters(const Arguments& arguments, std::string_view way_out) {
  refuse_parameters(arguments, with_device_parameters({}), "a sound card", way_out);
}

}  // namespace ecall::cli
