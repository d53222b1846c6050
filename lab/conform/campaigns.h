// The cases that transfer MSDs: modem/campaign, modem/loss, modem/radio and modem/fault.
#pragma once

#include "ecall/lab/conform/case.h"
#include "ecall/lab/conform/setup.h"

namespace ecall::lab::conform {

std::vector<Case> campaign_cases(const Setup& setup);

}  // namespace ecall::lab::conform
