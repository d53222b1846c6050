// Positions from measurements alone, by least squares.
#pragma once

#include "ecall/location/surroundings.h"

namespace ecall::location {

/// A code phase gives a range only within 300 km, so `near` must be within about 50 km. Modernized GPS comes from the
/// GPS satellites. Empty with signals from fewer than four of `satellites`, or if they do not agree.
std::optional<Place> solve_satellites(std::span<const nas::SatelliteSignal> signals, GpsTime time,
                                      std::span<const Satellite> satellites, const Place& near);

/// How much later a neighbour's bursts arrive than the serving station's, in bit periods, within one time slot.
struct TimeDifference {
  int carrier = 0;
  int bsic = 0;
  double bits = 0;
};

inline constexpr double bits_per_time_slot = 156.25;

TimeDifference observe(const BaseStation& neighbour, const BaseStation& serving, const Place& receiver);

/// E-OTD, at the height of the serving station, which is the first. Empty with fewer than two known neighbours.
std::optional<Place> solve_time_differences(std::span<const TimeDifference> differences,
                                            std::span<const BaseStation> stations);

}  // namespace ecall::location
