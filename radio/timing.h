// A unit's measurement of when a base station's bursts arrive, for E-OTD. It correlates the training sequences of the
// synchronisation burst and of the 8PSK burst after it, and adds up the powers over 15 frames.
#pragma once

#include <functional>
#include <optional>

#include "ecall/radio/burst.h"

namespace ecall::radio {

/// Gives samples as Broadcast::listen() does.
using Antenna = std::function<Signal(double time, int symbols)>;

/// When a multiframe begins, given a guess within 8 symbols. It listens to the three that come after `from`, which
/// takes up to 0.95 s. Empty if no signal stands out.
std::optional<double> measure_start(const Antenna& antenna, int bsic, double guess, double from);

}  // namespace ecall::radio
