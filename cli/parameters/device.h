// The options of every command that uses a sound card.
#pragma once

#include "ecall/audio/device/devices.h"
#include "ecall/cli/command.h"

namespace ecall::cli {

/// The parameters, followed by those of a sound card.
std::vector<Parameter> with_device_parameters(std::vector<Parameter> parameters);

/// `device` serves for each side that no option names. Empty is the system's default.
audio::DeviceSettings read_device_settings(const Arguments& arguments, const std::string& device);

/// For a run without a card. Throws UsageError if one of the options is given, saying that it needs `way_out`.
void refuse_device_parameters(const Arguments& arguments, std::string_view way_out);

}  // namespace ecall::cli
