// Internal: the ranges and special values of EN 15722, and the checks that hold a value to them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>

#include "ecall/msd/error.h"
#include "ecall/msd/msd.h"
#include "ecall/per/types.h"

namespace ecall::msd::layout {

inline constexpr per::Range versions{1, 3};
inline constexpr per::Range octet{0, 255};
inline constexpr per::Range seconds{0, std::numeric_limits<std::uint32_t>::max()};
inline constexpr per::Range coordinate{std::numeric_limits<std::int32_t>::min(),
                                       std::numeric_limits<std::int32_t>::max()};
inline constexpr per::Range directions{0, 179};
inline constexpr per::Range delta{-512, 511};
inline constexpr per::Range occupants{0, 254};
inline constexpr per::Range extension_numbers{0, std::numeric_limits<std::uint32_t>::max()};
inline constexpr int max_latitude_deg = 90;
inline constexpr int max_longitude_deg = 180;

inline constexpr std::int64_t unknown_time = 0;
inline constexpr std::int64_t unknown_coordinate = coordinate.max;
inline constexpr int unknown_octet = 255;

inline constexpr std::size_t vin_length = 17;
inline constexpr std::string_view vin_alphabet = "0123456789ABCDEFGHJKLMNPRSTUVWXYZ";

constexpr std::size_t vehicle_type_count(int version) { return version < 3 ? 13 : vehicle_type_names.size(); }
constexpr std::size_t propulsion_count(int version) { return version < 2 ? 6 : propulsion_names.size(); }

constexpr bool within_degrees(std::int64_t mas, std::int64_t limit_deg) {
  return mas >= -limit_deg * mas_per_degree && mas <= limit_deg * mas_per_degree;
}

[[noreturn]] inline void refuse(std::string_view field, const std::string& problem) {
  throw Error(std::string(field) + ": " + problem);
}

inline std::int64_t checked(std::string_view field, std::int64_t value, per::Range range) {
  if (!range.contains(value)) refuse(field, per::outside(value, range));
  return value;
}

/// `degrees` is the value as it is to be shown.
inline std::string outside_degrees(const std::string& degrees, int limit_deg) {
  return degrees + " is outside -" + std::to_string(limit_deg) + ".." + std::to_string(limit_deg) + " degrees";
}

}  // namespace ecall::msd::layout
