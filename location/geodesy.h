// Places on the WGS 84 ellipsoid, and their coding in TS 23.032.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace ecall::location {

using Bytes = std::vector<std::uint8_t>;

inline constexpr double speed_of_light = 299'792'458;

struct Place {
  double latitude_deg = 0;
  double longitude_deg = 0;
  double height_m = 0;  ///< above the ellipsoid
};

/// Earth-centred and earth-fixed, in metres.
using Point = std::array<double, 3>;

Point to_point(const Place& place);
Place to_place(const Point& point);

double distance(const Point& a, const Point& b);

/// Along the ground, for places that are near each other.
double ground_distance(const Place& a, const Place& b);

/// The place that many metres to the north and east, at the same height.
Place moved(const Place& from, double north_m, double east_m);

double elevation_deg(const Place& observer, const Point& target);

/// An ellipsoid point with altitude and uncertainty ellipsoid, here a sphere (TS 23.032 7.3.6).
Bytes to_shape(const Place& place, double uncertainty_m);

/// The centre of any shape that begins with a point.
std::optional<Place> from_shape(std::span<const std::uint8_t> shape);

}  // namespace ecall::location
