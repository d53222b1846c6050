// The simulated signals around a cell: satellites overhead, and base stations on the ground. There is no noise, no
// atmosphere and no multipath, unless a test puts bursts on the air. The network knows all this, and the vehicle only
// measures it.
#pragma once

#include <map>

#include "ecall/location/orbit.h"
#include "ecall/radio/broadcast.h"

namespace ecall::location {

struct BaseStation {
  int carrier = 0;
  int bsic = 0;
  Place place{};
  double time_offset_bits = 0;  ///< the real time difference: how much later than the serving one it sends
};

class Surroundings {
 public:
  /// The GPS time at the host's time zero.
  static constexpr GpsTime start = std::chrono::hours(82);

  /// `site` is the serving base station. A vehicle within 35 km of it, GSM's reach, can be located by satellite, and
  /// within 5 km by E-OTD.
  explicit Surroundings(const Place& site);

  /// The serving one first.
  const std::vector<BaseStation>& base_stations() const { return base_stations_; }
  const Place& site() const { return base_stations_.front().place; }

  /// The six highest of each system at the start, from three full constellations. They stay in view for half an hour.
  const std::vector<Satellite>& satellites() const { return satellites_; }

  /// A test can withhold the satellites' signals.
  bool satellites_on = true;

  /// By carrier, on the host's time. With any, time differences are measured from these alone.
  std::map<int, radio::Broadcast> broadcasts;

 private:
  std::vector<BaseStation> base_stations_;
  std::vector<Satellite> satellites_;
};

}  // namespace ecall::location
