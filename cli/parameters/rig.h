// The options of `conform` for a real unit or PSAP, and the evidence of its cases.
#pragma once

#include <functional>

#include "ecall/cli/command.h"
#include "ecall/lab/conform/runner.h"
#include "ecall/lab/rig/rig.h"

namespace ecall::cli {

std::vector<Parameter> rig_parameters();

/// Empty without a link. It has none of the functions that talk to the user.
std::optional<lab::rig::RigSettings> read_rig(const Arguments& arguments);

/// "The PSAP on sip:192.0.2.7:5060 · 2027-01-04T09:30:00Z"
std::string describe_subject(const Arguments& arguments, lab::rig::Rig& opened);

/// Makes the folder of --evidence, if that is given.
void prepare_evidence(const Arguments& arguments);
void write_evidence(const Arguments& arguments, const lab::conform::Entry& entry);

}  // namespace ecall::cli
