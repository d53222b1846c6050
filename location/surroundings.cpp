#include "ecall/location/surroundings.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ecall::location {
namespace {

struct Constellation {
  nas::Gnss system;
  int planes;
  int per_plane;
  double inclination_deg;
  double axis_m;
};

/// Each has more satellites than the real one, so that six are well in view from anywhere.
constexpr std::array constellations{Constellation{nas::Gnss::gps, 6, 6, 55, 26'560e3},
                                    Constellation{nas::Gnss::galileo, 3, 12, 56, 29'600e3},
                                    Constellation{nas::Gnss::glonass, 3, 12, 64.8, 25'510e3}};

/// The satellites in view get the PRNs that the test cases name.
constexpr std::array prns_in_view{4, 6, 9, 10, 13, 22};

std::int64_t angle_of_turns(double turns) { return std::llround(std::ldexp(turns - std::floor(turns + 0.5), 32)); }

std::vector<Satellite> in_view(const Constellation& constellation, const Place& site) {
  constexpr double eccentricity = 0.004;
  std::vector<Satellite> all;
  for (int plane = 0; plane < constellation.planes; ++plane) {
    for (int slot = 0; slot < constellation.per_plane; ++slot) {
      const double node = static_cast<double>(plane) / constellation.planes;
      all.push_back({constellation.system,
                     0,
                     {.reference_time = Surroundings::start / std::chrono::seconds(16),
                      .root_of_axis = std::llround(std::ldexp(std::sqrt(constellation.axis_m), 19)),
                      .eccentricity = std::llround(std::ldexp(eccentricity, 33)),
                      .mean_anomaly = angle_of_turns((slot + node) / constellation.per_plane),
                      .ascending_node = angle_of_turns(node),
                      .inclination = angle_of_turns(constellation.inclination_deg / 360)}});
    }
  }
  std::ranges::stable_sort(all, std::greater{}, [&site](const Satellite& satellite) {
    return elevation_deg(site, apparent_position(satellite.ephemeris, to_point(site), Surroundings::start));
  });
  all.resize(prns_in_view.size());
  for (std::size_t n = 0; n < all.size(); ++n) all[n].id = prns_in_view[n] - 1;
  return all;
}

}  // namespace

Surroundings::Surroundings(const Place& site) : base_stations_{{20, 13, site}} {
  constexpr int neighbours = 5;
  constexpr double spacing_m = 6000;
  for (int n = 1; n <= neighbours; ++n) {
    const double bearing = 2 * std::numbers::pi * n / neighbours;
    base_stations_.push_back(
        {20 + 10 * n, 13 + n, moved(site, spacing_m * std::cos(bearing), spacing_m * std::sin(bearing)), 27.3 * n});
  }
  for (const Constellation& constellation : constellations)
    std::ranges::copy(in_view(constellation, site), std::back_inserter(satellites_));
}

}  // namespace ecall::location
