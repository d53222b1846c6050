#include "ecall/location/centre.h"

#include <algorithm>
#include <utility>

#include "ecall/location/gps_units.h"
#include "ecall/location/solver.h"

namespace ecall::location {
namespace {

constexpr GpsTime coarse_time_step{80};

rrlp::Acquisition acquisition_at(const Surroundings& surroundings, int coarse_time) {
  constexpr double hertz_per_step = 2.5;
  constexpr int whole_code = 0;  // the search window: the cell can be 35 km wide
  const GpsTime time = coarse_time * coarse_time_step;
  const Point site = to_point(surroundings.site());
  rrlp::Acquisition acquisition{coarse_time};
  for (const Satellite& satellite : surroundings.satellites()) {
    if (satellite.system != nas::Gnss::gps) continue;
    const nas::SatelliteSignal signal = signal_at(satellite, site, time);
    // Which of the 80 code periods before `time` the satellite was sending.
    const double range = distance(apparent_position(satellite.ephemeris, site, time), site);
    const int period = static_cast<int>(160 - range / code_period_m) % 80;
    acquisition.satellites.push_back(
        {satellite.id, static_cast<int>(std::lround(-signal.range_rate / l1_wavelength_m / hertz_per_step)),
         to_measurement(signal).whole_chips, period % 20, period / 20, whole_code});
  }
  return acquisition;
}

}  // namespace

rrlp::GpsAssistance gps_assistance(const Surroundings& surroundings, AssistanceSet wanted, GpsTime now) {
  constexpr int gps_week = 400;
  constexpr double cell_radius_m = 35'000;
  const int coarse_time = static_cast<int>(now % std::chrono::weeks(1) / coarse_time_step);
  rrlp::GpsAssistance assistance;
  if ((wanted & reference_time) != 0) assistance.time = {coarse_time, gps_week};
  if ((wanted & reference_location) != 0) assistance.location = to_shape(surroundings.site(), cell_radius_m);
  if ((wanted & ionospheric_model) != 0) assistance.ionosphere.emplace();  // the simulation has no ionosphere
  if ((wanted & acquisition_assistance) != 0) assistance.acquisition = acquisition_at(surroundings, coarse_time);
  if ((wanted & navigation_model) != 0) {
    assistance.navigation.emplace();
    for (const Satellite& satellite : surroundings.satellites()) {
      if (satellite.system == nas::Gnss::gps) assistance.navigation->push_back({satellite.id, satellite.ephemeris});
    }
  }
  return assistance;
}

std::vector<rrlp::GpsAssistance> in_parts(rrlp::GpsAssistance assistance) {
  constexpr std::size_t models_per_part = 3;
  std::vector<rrlp::GpsAssistance> parts;
  for (const rrlp::NavigationModel& model : assistance.navigation.value_or(std::vector<rrlp::NavigationModel>{})) {
    if (parts.empty() || parts.back().navigation->size() == models_per_part) parts.emplace_back().navigation.emplace();
    parts.back().navigation->push_back(model);
  }
  assistance.navigation.reset();
  if (!parts.empty()) parts.back().ionosphere = std::exchange(assistance.ionosphere, std::nullopt);
  if (assistance.time || assistance.location || assistance.ionosphere || assistance.acquisition)
    parts.push_back(assistance);
  return parts;
}

nas::GnssControl gnss_control(const Surroundings& surroundings, const std::set<nas::Gnss>& methods, GpsTime now) {
  nas::GnssControl control{.methods = methods, .reference_time = now};
  for (const Satellite& satellite : surroundings.satellites()) {
    if (methods.contains(satellite.system))
      control.acquisition.push_back(signal_at(satellite, to_point(surroundings.site()), now));
  }
  return control;
}

std::optional<Place> locate(const Surroundings& surroundings, const rrlp::PositionResponse& response, GpsTime now) {
  if (response.location) return from_shape(response.location->shape);
  if (response.gps) {
    std::vector<nas::SatelliteSignal> signals;
    std::ranges::transform(response.gps->satellites, std::back_inserter(signals), to_signal);
    const GpsTime reported{response.gps->time_of_week};
    const GpsTime time = reported + (now - reported + reported_time_span / 2) / reported_time_span * reported_time_span;
    return solve_satellites(signals, time, surroundings.satellites(), surroundings.site());
  }
  if (!response.otd) return std::nullopt;
  std::vector<TimeDifference> differences;
  for (const auto& [carrier, bsic, value, slot] : response.otd->neighbours)
    differences.push_back({carrier, bsic, value / 256.0});
  return solve_time_differences(differences, surroundings.base_stations());
}

std::optional<Place> locate(const Surroundings& surroundings, const nas::GnssReport& report) {
  std::vector<nas::SatelliteSignal> signals = report.gps;
  std::ranges::copy(report.ganss, std::back_inserter(signals));
  return solve_satellites(signals, report.time_of_week, surroundings.satellites(), surroundings.site());
}

}  // namespace ecall::location
