#pragma once

#include "ecall/ivs/msd_source.h"
#include "ecall/ivs/position.h"
#include "ecall/msd/msd.h"

namespace ecall::ivs {

/// Builds each MSD from the vehicle's `profile`, the order, and the track of that moment. Without a track source, the
/// profile's own position is sent. `clock_zero` is the UTC of the application's time 0. Throws msd::Error at once for a
/// profile that cannot be sent.
MsdSource vehicle_msd(msd::Msd profile, TrackSource track, std::chrono::sys_seconds clock_zero);

/// Sets the two flags that tell the PSAP how the call began.
void set_trigger(msd::Msd& msd, Trigger trigger);

}  // namespace ecall::ivs
