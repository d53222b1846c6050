#include "ecall/audio/device/devices.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "ecall/cli/commands/commands.h"
#include "ecall/cli/views/console.h"

namespace ecall::cli {
namespace {

nlohmann::ordered_json device_json(const audio::Device& device) {
  return {{"number", device.number},
          {"name", device.name},
          {"system", device.system},
          {"inputs", device.inputs},
          {"outputs", device.outputs},
          {"rate", device.rate},
          {"default_input", device.default_input},
          {"default_output", device.default_output}};
}

std::string default_mark(const audio::Device& device) {
  if (device.default_input && device.default_output) return " · default";
  if (device.default_input) return " · default input";
  return device.default_output ? " · default output" : "";
}

void show_devices(const Console& out, const std::vector<audio::Device>& devices) {
  std::size_t width = 4;
  for (const auto& device : devices) width = std::max(width, device.name.size());
  out.line(
      {{"No.  ", Style::heading}, {"Name", Style::heading, width}, {"   In  Out      Hz  System", Style::heading}});
  for (const auto& device : devices) {
    out.line({{fmt::format("{:3}  ", device.number)},
              {device.name, Style::plain, width},
              {fmt::format("{:5}{:5}{:8}  {}", device.inputs, device.outputs, device.rate, device.system)},
              {default_mark(device), Style::good}});
  }
}

Status run_devices(const Arguments& arguments) {
  const auto devices = audio::list_devices();
  if (devices.empty()) {
    report_note(fmt::format("there is no sound device: {}", audio::no_device_advice()));
    return Status::negative;
  }
  const Console out;
  if (arguments.json()) {
    for (const auto& device : devices) out.json(device_json(device));
  } else {
    show_devices(out, devices);
  }
  return Status::success;
}

}  // namespace

Command devices_command() {
  return {
      .name = "devices",
      .summary = "List the sound devices",
      .notes =
          "Other commands take a device's number, or part of its name. A card that another program holds is not "
          "listed.",
      .examples = {"ecall devices", "ecall devices --json"},
      .run = run_devices,
  };
}

}  // namespace ecall::cli
