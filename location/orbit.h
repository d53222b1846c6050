// A satellite's orbit, from the broadcast ephemeris of IS-GPS-200 20.3.3.4.3. It stands in for all constellations.
#pragma once

#include <chrono>

#include "ecall/location/geodesy.h"
#include "ecall/nas/gnss.h"

namespace ecall::location {

/// Since the start of the GPS week.
using GpsTime = std::chrono::milliseconds;

/// In the units of the broadcast. The simulated orbits need no harmonic corrections, and their clocks are perfect.
struct Ephemeris {
  std::int64_t reference_time = 0;  ///< 16 s
  std::int64_t root_of_axis = 0;    ///< 2⁻¹⁹ √m
  std::int64_t eccentricity = 0;    ///< 2⁻³³
  std::int64_t mean_anomaly = 0;    ///< this and the other angles: 2⁻³¹ semicircles
  std::int64_t ascending_node = 0;
  std::int64_t inclination = 0;
  std::int64_t perigee = 0;
};

struct Satellite {
  nas::Gnss system = nas::Gnss::gps;
  int id = 0;  ///< the PRN, less 1
  Ephemeris ephemeris{};
};

/// Where the satellite was when it sent what `receiver` gets at `time`, in the earth's frame at `time`.
Point apparent_position(const Ephemeris& ephemeris, const Point& receiver, std::chrono::duration<double> time);

/// What a receiver whose clock is `clock_error_m` ahead, in metres of light, measures at `time`.
nas::SatelliteSignal signal_at(const Satellite& satellite, const Point& receiver, GpsTime time,
                               double clock_error_m = 0);

/// The range over which a code phase repeats: 1 ms of light.
inline constexpr double code_period_m = speed_of_light / 1000;

}  // namespace ecall::location
