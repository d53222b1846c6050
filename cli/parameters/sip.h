// How either end joins a SIP network.
#pragma once

#include "ecall/cli/command.h"
#include "ecall/sip/agent.h"

namespace ecall::cli {

/// The parameters, followed by these.
std::vector<Parameter> with_sip_network_parameters(std::vector<Parameter> parameters);

/// The options that name input files, followed by those of these parameters.
std::vector<std::string_view> with_sip_network_files(std::vector<std::string_view> keys = {});

/// Throws UsageError if a PSAP could not take calls on `link`.
void check_psap_certificate(const Arguments& arguments, const sip::Address& link);

/// `link` is the address of --link.
sip::AgentSettings read_sip_network(const Arguments& arguments, const sip::Address& link);

}  // namespace ecall::cli
