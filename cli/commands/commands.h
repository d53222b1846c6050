// Each is defined in the file of its name, and listed in program.cpp.
#pragma once

#include "ecall/cli/command.h"

namespace ecall::cli {

/// `ecall` itself, with all of the others below it.
Command program_command();

Command bridge_command();
Command calls_command();
Command conform_command();
Command decode_command();
Command devices_command();
Command encode_command();
Command ivs_command();
Command loopback_command();
Command msd_command();
Command psap_command();

}  // namespace ecall::cli
