#include "ecall/lab/report/labels.h"

#include <fmt/core.h>

#include <cmath>

namespace ecall::lab::report {
namespace {

/// EN 16062 gives two of the higher-layer values a meaning.
std::string_view meaning_of_hlack(int value) {
  if (value == 0) return " (MSD accepted)";
  return value == 2 ? " (clear down)" : "";
}

}  // namespace

std::string label_of(const Burst& burst) {
  const auto& control = burst.first.control;
  if (!control) return fmt::format("MSD, {} mode", name(burst.first.mode));
  const std::string repeats = burst.count > 1 ? fmt::format(" ×{}", burst.count) : "";
  if (control->type != modem::ControlType::hlack) return fmt::format("{}{}", name(control->type), repeats);
  return fmt::format("HLACK {}{}{}", control->value, repeats, meaning_of_hlack(control->value));
}

std::string_view label_of(modem::ReceptionFailed::Cause cause) {
  using Cause = modem::ReceptionFailed::Cause;
  switch (cause) {
    case Cause::signal_lost: return "the signal was lost";
    case Cause::versions_exhausted: return "no version gave a good CRC";
    case Cause::restarted: return "the IVS began again";
    case Cause::input_ended: break;
  }
  return "the recording ends";
}

std::string clock_time(modem::Samples time, int decimals) {
  const double scale = std::pow(10, decimals);
  const double seconds = std::round(modem::to_seconds(time) * scale) / scale;
  if (seconds < 60) return fmt::format("{:.{}f} s", seconds, decimals);
  const auto minutes = static_cast<int>(seconds / 60);
  const auto rest = fmt::format("{:0{}.{}f}", seconds - 60 * minutes, decimals == 0 ? 2 : decimals + 3, decimals);
  return minutes < 60 ? fmt::format("{}:{}", minutes, rest)
                      : fmt::format("{}:{:02}:{}", minutes / 60, minutes % 60, rest);
}

}  // namespace ecall::lab::report
