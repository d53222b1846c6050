// `ivs --at`: the emulator on a port, at the pace of the clock.
#pragma once

#include "ecall/cli/command.h"

namespace ecall::cli {

std::vector<Parameter> at_parameters();
Status run_at_modem(const Arguments& arguments);

}  // namespace ecall::cli
