// ng/ivs, ng/psap and eu-2017-79. With no real end, they run our own over loopback, on a virtual clock.
#pragma once

#include "ecall/lab/conform/case.h"
#include "ecall/lab/conform/setup.h"

namespace ecall::lab::conform {

std::vector<Case> ng_ivs_cases(const Setup& setup);
std::vector<Case> ng_psap_cases(const Setup& setup);
std::vector<Case> regulation_cases(const Setup& setup);

}  // namespace ecall::lab::conform
