// application/ivs and application/psap: the procedure of docs/applications.md, against a scripted far end.
#pragma once

#include "ecall/lab/conform/case.h"
#include "ecall/lab/conform/setup.h"

namespace ecall::lab::conform {

std::vector<Case> ivs_application_cases(const Setup& setup);
std::vector<Case> psap_application_cases(const Setup& setup);

/// Replaces those of the IVS's cases that SIP can show of a real unit.
void move_redial_cases_to_rig(std::span<Case> cases, const Setup& setup);

}  // namespace ecall::lab::conform
