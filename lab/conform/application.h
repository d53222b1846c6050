// application/ivs and application/psap: the procedure of docs/applications.md, against a scripted far end.
#pragma once

#include "ecall/lab/conform/case.h"
#include "ecall/lab/conform/setup.h"

namespace ecall::lab::conform {

std::vector<Case> ivs_application_cases(const Setup& setup);
std::vector<Case> psap_application_cases(const Setup& setup);

}  // namespace ecall::lab::conform
