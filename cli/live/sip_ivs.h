// `ivs --link sip:…`, which places its own calls where the other links are connected from the start.
#pragma once

#include "ecall/cli/command.h"

namespace ecall::cli {

/// Those that only a SIP IVS has.
std::vector<Parameter> sip_ivs_parameters();

Status run_sip_ivs(const Arguments& arguments);

}  // namespace ecall::cli
