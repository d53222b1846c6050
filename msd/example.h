#pragma once

#include "ecall/msd/msd.h"

namespace ecall::msd {

/// The widely published version 3 example: an automatic call from a hybrid car with two occupants.
Msd example();

}  // namespace ecall::msd
