// The receiver of a GMSK normal burst. It learns five taps of the channel from the training sequence, and gives soft
// bits by the max-log BCJR algorithm. It takes interference for white noise, as receivers before SAIC do.
#pragma once

#include <array>

#include "ecall/radio/burst.h"

namespace ecall::radio {

/// Samples before the first symbol's peak, and after the last one's.
inline constexpr std::size_t burst_margin = 6;

/// A sample for each symbol.
using HeardBurst = std::array<Sample, burst_symbols + 2 * burst_margin>;

/// The logarithm of the odds that each bit of the payload is 0.
using SoftPayload = std::array<float, 2 * half_payload>;

SoftPayload equalise(HeardBurst heard, int code);

}  // namespace ecall::radio
