// The vehicle's positioning hardware, simulated. It measures what its true position gives, but only the satellites that
// assistance has told it of, and its own fix uses only the orbits that it was sent.
#pragma once

#include <functional>
#include <map>
#include <memory>

#include "ecall/location/assistance.h"
#include "ecall/location/rrlp.h"
#include "ecall/location/surroundings.h"

namespace ecall::location {

struct Sensors {
  std::shared_ptr<const Surroundings> surroundings;
  std::function<Place()> vehicle;
};

class Receiver {
 public:
  explicit Receiver(Sensors sensors) : sensors_(std::move(sensors)) {}

  void learn(const rrlp::GpsAssistance& assistance);
  void learn(const rrlp::EotdAssistance& assistance);
  AssistanceSet held() const { return held_; }
  void forget();

  // Each is empty with too few signals.
  std::optional<rrlp::GpsMeasurements> measure_gps(GpsTime now) const;
  std::optional<rrlp::LocationInfo> fix(GpsTime now) const;
  std::optional<nas::GnssReport> measure_gnss(const nas::GnssControl& control, GpsTime now) const;

  rrlp::OtdMeasurements measure_time_differences(GpsTime now) const;

 private:
  std::vector<rrlp::OtdMeasurements::Neighbour> measure_bursts(GpsTime now) const;
  std::vector<nas::SatelliteSignal> signals_of(nas::Gnss system, const std::set<int>& ids, GpsTime now) const;

  Sensors sensors_;
  AssistanceSet held_ = 0;
  Place near_{};
  std::map<int, Ephemeris> orbits_;
  std::set<int> searched_;
  std::map<int, rrlp::EotdNeighbour> neighbours_;  ///< by carrier
};

}  // namespace ecall::location
