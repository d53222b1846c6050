#include "ecall/location/geodesy.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ecall::location {
namespace {

constexpr double semi_major_axis = 6'378'137;
constexpr double eccentricity_squared = 6.69437999014e-3;
constexpr double radians_per_degree = std::numbers::pi / 180;

constexpr double latitude_steps_per_degree = (1 << 23) / 90.0;
constexpr double longitude_steps_per_degree = (1 << 24) / 360.0;
constexpr unsigned with_altitude = 8;
constexpr unsigned with_altitude_and_uncertainty = 9;
constexpr unsigned polygon = 5;

double prime_vertical_radius(double latitude) {
  return semi_major_axis / std::sqrt(1 - eccentricity_squared * std::sin(latitude) * std::sin(latitude));
}

Point up_at(const Place& place) {
  const double latitude = place.latitude_deg * radians_per_degree;
  const double longitude = place.longitude_deg * radians_per_degree;
  return {std::cos(latitude) * std::cos(longitude), std::cos(latitude) * std::sin(longitude), std::sin(latitude)};
}

/// The least code whose radius, scale · (growth^code − 1), covers `metres`.
std::uint8_t uncertainty_code(double metres, double scale, double growth) {
  return static_cast<std::uint8_t>(std::min(127.0, std::ceil(std::log1p(metres / scale) / std::log(growth))));
}

}  // namespace

Point to_point(const Place& place) {
  const double radius = prime_vertical_radius(place.latitude_deg * radians_per_degree);
  const Point up = up_at(place);
  return {(radius + place.height_m) * up[0], (radius + place.height_m) * up[1],
          (radius * (1 - eccentricity_squared) + place.height_m) * up[2]};
}

Place to_place(const Point& point) {
  const double from_axis = std::hypot(point[0], point[1]);
  double latitude = std::atan2(point[2], from_axis);
  for (int round = 0; round < 6; ++round) {
    latitude =
        std::atan2(point[2] + eccentricity_squared * prime_vertical_radius(latitude) * std::sin(latitude), from_axis);
  }
  const double height = from_axis * std::cos(latitude) + point[2] * std::sin(latitude) -
                        semi_major_axis * semi_major_axis / prime_vertical_radius(latitude);
  return {latitude / radians_per_degree, std::atan2(point[1], point[0]) / radians_per_degree, height};
}

double distance(const Point& a, const Point& b) { return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]); }

double ground_distance(const Place& a, const Place& b) {
  return distance(to_point({a.latitude_deg, a.longitude_deg}), to_point({b.latitude_deg, b.longitude_deg}));
}

Place moved(const Place& from, double north_m, double east_m) {
  const Point north = up_at({from.latitude_deg + 90, from.longitude_deg});
  const Point east = up_at({0, from.longitude_deg + 90});
  Point point = to_point(from);
  for (std::size_t axis = 0; axis < point.size(); ++axis) point[axis] += north_m * north[axis] + east_m * east[axis];
  Place place = to_place(point);
  place.height_m = from.height_m;
  return place;
}

double elevation_deg(const Place& observer, const Point& target) {
  const Point from = to_point(observer);
  const Point up = up_at(observer);
  double rise = 0;
  for (std::size_t axis = 0; axis < up.size(); ++axis) rise += (target[axis] - from[axis]) * up[axis];
  return std::asin(rise / distance(from, target)) / radians_per_degree;
}

Bytes to_shape(const Place& place, double uncertainty_m) {
  constexpr std::uint8_t confidence_percent = 68;
  const auto sign_and_size = [](double value, unsigned bits) {
    const std::uint32_t sign = 1U << (bits - 1);
    return static_cast<std::uint32_t>(std::min(std::abs(value), sign - 1.0)) | (value < 0 ? sign : 0);
  };
  Bytes shape{with_altitude_and_uncertainty << 4U};
  const auto append = [&shape](std::uint32_t value, unsigned octets) {
    while (octets-- > 0) shape.push_back(static_cast<std::uint8_t>(value >> (8 * octets)));
  };
  append(sign_and_size(place.latitude_deg * latitude_steps_per_degree, 24), 3);
  append(static_cast<std::uint32_t>(
             static_cast<std::int32_t>(std::floor(place.longitude_deg * longitude_steps_per_degree))),
         3);
  append(sign_and_size(std::round(place.height_m), 16), 2);
  const std::uint8_t across = uncertainty_code(uncertainty_m, 10, 1.1);
  for (const std::uint8_t octet :
       {across, across, std::uint8_t{0}, uncertainty_code(uncertainty_m, 45, 1.025), confidence_percent})
    shape.push_back(octet);
  return shape;
}

std::optional<Place> from_shape(std::span<const std::uint8_t> shape) {
  const unsigned type = shape.empty() ? polygon : shape[0] >> 4U;
  const bool has_height = type == with_altitude || type == with_altitude_and_uncertainty;
  if (type == polygon || shape.size() < (has_height ? 9U : 7U)) return std::nullopt;
  const auto size_of = [&shape](std::size_t at) {
    return (shape[at] & 0x7F) * 65536 + shape[at + 1] * 256 + shape[at + 2];
  };
  const auto sign_of = [&shape](std::size_t at) { return shape[at] >= 0x80 ? -1 : 1; };
  // A code stands for a step, so its middle is the best guess.
  return Place{sign_of(1) * (size_of(1) + 0.5) / latitude_steps_per_degree,
               (size_of(4) - (sign_of(4) < 0 ? 1 << 23 : 0) + 0.5) / longitude_steps_per_degree,
               has_height ? sign_of(7) * ((shape[7] & 0x7F) * 256.0 + shape[8]) : 0};
}

}  // namespace ecall::location
