#include "ecall/location/receiver.h"

#include <algorithm>

#include "ecall/location/gps_units.h"
#include "ecall/location/solver.h"
#include "ecall/radio/timing.h"

namespace ecall::location {
namespace {

constexpr std::size_t satellites_for_a_fix = 4;
constexpr int steps_per_slot = 40000;

int reported_time(GpsTime now) { return static_cast<int>((now % reported_time_span).count()); }

}  // namespace

void Receiver::learn(const rrlp::GpsAssistance& assistance) {
  if (assistance.time) held_ |= reference_time;
  if (assistance.ionosphere) held_ |= ionospheric_model;
  if (const auto place = assistance.location ? from_shape(*assistance.location) : std::nullopt) {
    held_ |= reference_location;
    near_ = *place;
  }
  if (assistance.navigation) {
    for (const auto& [id, ephemeris] : *assistance.navigation) orbits_[id] = ephemeris, searched_.insert(id);
    if (orbits_.size() >= satellites_for_a_fix) held_ |= navigation_model;
  }
  if (assistance.acquisition) {
    held_ |= acquisition_assistance;
    for (const auto& element : assistance.acquisition->satellites) searched_.insert(element.satellite);
  }
}

void Receiver::learn(const rrlp::EotdAssistance& assistance) {
  for (const auto& other : assistance.others.value_or(std::vector<rrlp::EotdNeighbour>{}))
    neighbours_[other.carrier] = other;
  const auto list = std::span(sensors_.surroundings->base_stations()).subspan(1);  // as the cell broadcasts it
  for (std::size_t n = 0; assistance.listed && n < std::min(assistance.listed->size(), list.size()); ++n) {
    if (const auto& neighbour = (*assistance.listed)[n]) neighbours_[list[n].carrier] = *neighbour;
  }
}

void Receiver::forget() { *this = Receiver(sensors_); }

std::vector<nas::SatelliteSignal> Receiver::signals_of(nas::Gnss system, const std::set<int>& ids, GpsTime now) const {
  constexpr double clock_error_m = 12'345;  // which whoever solves has to find
  constexpr double lowest_elevation_deg = 5;
  const Place vehicle = sensors_.vehicle();
  const Point at = to_point(vehicle);
  std::vector<nas::SatelliteSignal> signals;
  for (const Satellite& satellite : sensors_.surroundings->satellites()) {
    if (!sensors_.surroundings->satellites_on || satellite.system != system || !ids.contains(satellite.id)) continue;
    if (elevation_deg(vehicle, apparent_position(satellite.ephemeris, at, now)) >= lowest_elevation_deg) {
      signals.push_back(signal_at(satellite, at, now, clock_error_m));
    }
  }
  return signals;
}

std::optional<rrlp::GpsMeasurements> Receiver::measure_gps(GpsTime now) const {
  rrlp::GpsMeasurements measurements{reported_time(now)};
  std::ranges::transform(signals_of(nas::Gnss::gps, searched_, now), std::back_inserter(measurements.satellites),
                         to_measurement);
  return measurements.satellites.size() >= satellites_for_a_fix ? std::optional(measurements) : std::nullopt;
}

std::optional<rrlp::LocationInfo> Receiver::fix(GpsTime now) const {
  constexpr double uncertainty_m = 10;
  std::vector<Satellite> known;
  for (const auto& [id, ephemeris] : orbits_) known.push_back({nas::Gnss::gps, id, ephemeris});
  const std::optional<Place> place = solve_satellites(signals_of(nas::Gnss::gps, searched_, now), now, known, near_);
  return place ? std::optional(rrlp::LocationInfo{reported_time(now), to_shape(*place, uncertainty_m)}) : std::nullopt;
}

std::optional<nas::GnssReport> Receiver::measure_gnss(const nas::GnssControl& control, GpsTime now) const {
  nas::GnssReport report{.identity = control.identity, .time_of_week = now};
  for (const nas::Gnss method : control.methods) {
    const nas::Gnss system = method == nas::Gnss::modernized_gps ? nas::Gnss::gps : method;
    std::set<int> ids;
    for (const nas::SatelliteSignal& predicted : control.acquisition) {
      if (predicted.system == system) ids.insert(predicted.satellite);
    }
    for (nas::SatelliteSignal signal : signals_of(system, ids, now)) {
      // The resolution of TS 25.331: about 2⁻²⁰ ms for GPS, and 2⁻²¹ ms for the others.
      signal.system = method;
      const int bits = method == nas::Gnss::gps ? 20 : 21;
      signal.code_phase_ms = std::ldexp(std::floor(std::ldexp(signal.code_phase_ms, bits)), -bits);
      (method == nas::Gnss::gps ? report.gps : report.ganss).push_back(signal);
    }
  }
  return report.gps.size() + report.ganss.size() >= satellites_for_a_fix ? std::optional(report) : std::nullopt;
}

/// The unit's own frames follow the serving cell's to within a few bits, and begin at the host's time zero.
std::vector<rrlp::OtdMeasurements::Neighbour> Receiver::measure_bursts(GpsTime now) const {
  const double from =
      std::chrono::duration<double>(now - Surroundings::start - std::chrono::seconds(1)).count() / radio::symbol_s;
  const auto measure = [&](int carrier, int bsic, double guess) -> std::optional<double> {
    const auto found = sensors_.surroundings->broadcasts.find(carrier);
    if (found == sensors_.surroundings->broadcasts.end()) return std::nullopt;
    const auto antenna = [&](double time, int symbols) {
      return found->second.listen(time, symbols, static_cast<std::uint64_t>(carrier));
    };
    return radio::measure_start(antenna, bsic, guess, from);
  };
  const BaseStation& serving = sensors_.surroundings->base_stations().front();
  const std::optional<double> reference = measure(serving.carrier, serving.bsic, 0);
  std::vector<rrlp::OtdMeasurements::Neighbour> measured;
  for (const auto& [carrier, told] : neighbours_) {
    constexpr std::size_t most_reported = 10;
    if (!reference || measured.size() == most_reported) break;
    const auto start =
        measure(carrier, told.bsic, *reference + told.multiframe_offset * radio::frame_symbols + told.rough_rtd);
    if (!start) continue;
    const auto steps = static_cast<int>(std::lround((*start - *reference + radio::frame_symbols) * 256));
    measured.push_back({carrier, told.bsic, steps % steps_per_slot, (4 - steps / steps_per_slot % 4) % 4});
  }
  return measured;
}

rrlp::OtdMeasurements Receiver::measure_time_differences(GpsTime now) const {
  constexpr int frames_reported = 42432;
  const auto& stations = sensors_.surroundings->base_stations();
  rrlp::OtdMeasurements measurements{
      static_cast<int>(now.count() * 13 / 60 % frames_reported)};  // a TDMA frame is 60/13 ms
  if (!sensors_.surroundings->broadcasts.empty()) return {measurements.frame, measure_bursts(now)};
  for (const BaseStation& neighbour : std::span(stations).subspan(1)) {
    const TimeDifference difference = observe(neighbour, stations.front(), sensors_.vehicle());
    measurements.neighbours.push_back(
        {difference.carrier, difference.bsic, static_cast<int>(std::lround(difference.bits * 256)) % steps_per_slot});
  }
  return measurements;
}

}  // namespace ecall::location
