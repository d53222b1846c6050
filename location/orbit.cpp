#include "ecall/location/orbit.h"

#include <cmath>
#include <numbers>

namespace ecall::location {
namespace {

constexpr double earth_gravity = 3.986005e14;
constexpr double earth_rotation = 7.2921151467e-5;

double radians_of(std::int64_t angle) { return std::ldexp(static_cast<double>(angle), -31) * std::numbers::pi; }

/// The position at `sent`, in the earth's frame at `frame_time`.
Point orbital_position(const Ephemeris& ephemeris, double sent, double frame_time) {
  const double axis = std::pow(std::ldexp(static_cast<double>(ephemeris.root_of_axis), -19), 2);
  const double eccentricity = std::ldexp(static_cast<double>(ephemeris.eccentricity), -33);
  const double elapsed = sent - 16 * static_cast<double>(ephemeris.reference_time);
  const double mean = radians_of(ephemeris.mean_anomaly) + std::sqrt(earth_gravity / (axis * axis * axis)) * elapsed;
  double eccentric = mean;
  for (int round = 0; round < 8; ++round) eccentric = mean + eccentricity * std::sin(eccentric);

  const double along =
      radians_of(ephemeris.perigee) +
      std::atan2(std::sqrt(1 - eccentricity * eccentricity) * std::sin(eccentric), std::cos(eccentric) - eccentricity);
  const double radius = axis * (1 - eccentricity * std::cos(eccentric));
  const double node = radians_of(ephemeris.ascending_node) - earth_rotation * frame_time;
  const double x = radius * std::cos(along);
  const double y = radius * std::sin(along);
  const double tilt = radians_of(ephemeris.inclination);
  return {x * std::cos(node) - y * std::cos(tilt) * std::sin(node),
          x * std::sin(node) + y * std::cos(tilt) * std::cos(node), y * std::sin(tilt)};
}

}  // namespace

Point apparent_position(const Ephemeris& ephemeris, const Point& receiver, std::chrono::duration<double> time) {
  Point position = orbital_position(ephemeris, time.count(), time.count());
  for (int round = 0; round < 2; ++round) {
    position = orbital_position(ephemeris, time.count() - distance(position, receiver) / speed_of_light, time.count());
  }
  return position;
}

nas::SatelliteSignal signal_at(const Satellite& satellite, const Point& receiver, GpsTime time, double clock_error_m) {
  constexpr GpsTime half_second{500};
  const auto range_at = [&](GpsTime when) {
    return distance(apparent_position(satellite.ephemeris, receiver, when), receiver);
  };
  const double periods = -(range_at(time) + clock_error_m) / code_period_m;
  return {satellite.system, satellite.id, periods - std::floor(periods),
          range_at(time + half_second) - range_at(time - half_second)};
}

}  // namespace ecall::location
