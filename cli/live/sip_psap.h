// `psap --link sip:…`, which serves many calls where the other links carry one.
#pragma once

#include "ecall/cli/command.h"
#include "ecall/psap/application.h"

namespace ecall::cli {

/// The parameters, followed by those that only a SIP PSAP has.
std::vector<Parameter> with_sip_psap_parameters(std::vector<Parameter> parameters);

Status run_sip_psap(const Arguments& arguments, const psap::Settings& settings, std::vector<base::Time> requests_at);

}  // namespace ecall::cli
