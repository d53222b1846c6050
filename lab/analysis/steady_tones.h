#pragma once

#include "ecall/lab/record/timeline.h"

namespace ecall::lab {

/// Filters out up to three tones, each with at least a quarter of the power that is left, and says which.
std::vector<SteadyTone> remove_steady_tones(int channel, std::span<std::int16_t> samples);

}  // namespace ecall::lab
