// Between a GPS signal and its measurement in RRLP's units.
#pragma once

#include <cmath>

#include "ecall/location/rrlp.h"

namespace ecall::location {

inline constexpr int chips_per_code = 1023;
inline constexpr int fractions_per_chip = 1024;
inline constexpr double l1_wavelength_m = speed_of_light / 1'575.42e6;
inline constexpr double hertz_per_doppler_step = 0.2;

/// RRLP's measurements give the time of week modulo this.
inline constexpr GpsTime reported_time_span = std::chrono::hours(4);

inline rrlp::GpsMeasurements::Element to_measurement(const nas::SatelliteSignal& signal) {
  constexpr int open_sky_db_hz = 45;
  constexpr int fractions_per_code = chips_per_code * fractions_per_chip;
  const int fractions = static_cast<int>(std::lround(signal.code_phase_ms * fractions_per_code)) % fractions_per_code;
  return {signal.satellite, open_sky_db_hz,
          static_cast<int>(std::lround(-signal.range_rate / l1_wavelength_m / hertz_per_doppler_step)),
          fractions / fractions_per_chip, fractions % fractions_per_chip};
}

inline nas::SatelliteSignal to_signal(const rrlp::GpsMeasurements::Element& element) {
  return {nas::Gnss::gps, element.satellite,
          (element.whole_chips + static_cast<double>(element.fractional_chips) / fractions_per_chip) / chips_per_code,
          -element.doppler * hertz_per_doppler_step * l1_wavelength_m};
}

}  // namespace ecall::location
