// The Minimum Set of Data (EN 15722), versions 1 to 3. Numbers are in the units of the wire, and a value that is
// unknown or absent is an empty optional.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace ecall::msd {

/// The size limit of a whole message.
inline constexpr std::size_t max_bytes = 140;

/// Positions are in milliarcseconds (mas).
inline constexpr std::int32_t mas_per_degree = 3'600'000;
inline constexpr std::int32_t mas_per_delta_step = 100;
inline constexpr int degrees_per_direction_step = 2;

constexpr double to_degrees(std::int32_t mas) { return static_cast<double>(mas) / mas_per_degree; }

/// In wire order. Versions 1 and 2 end at l7e.
enum class VehicleType : std::uint8_t {
  // clang-format off
  m1, m2, m3, n1, n2, n3, l1e, l2e, l3e, l4e, l5e, l6e, l7e, o, r, s, t, g, sa, sb, sc, sd, other
  // clang-format on
};

inline constexpr std::array<std::string_view, 23> vehicle_type_names{
    "M1",  "M2", "M3", "N1", "N2", "N3", "L1e", "L2e", "L3e", "L4e", "L5e",  "L6e",
    "L7e", "O",  "R",  "S",  "T",  "G",  "SA",  "SB",  "SC",  "SD",  "other"};

/// A kind of energy storage, in wire order. Version 1 ends at hydrogen.
enum class Propulsion : std::uint8_t { gasoline, diesel, cng, lpg, electric, hydrogen, other };

inline constexpr std::array<std::string_view, 7> propulsion_names{"gasoline", "diesel",   "cng",  "lpg",
                                                                  "electric", "hydrogen", "other"};

constexpr std::string_view name(VehicleType type) { return vehicle_type_names.at(static_cast<std::size_t>(type)); }
constexpr std::string_view name(Propulsion kind) { return propulsion_names.at(static_cast<std::size_t>(kind)); }

/// The way to an earlier position of the vehicle: -512..511 steps of 100 mas, north and east positive.
struct PositionDelta {
  int latitude = 0;
  int longitude = 0;

  friend bool operator==(const PositionDelta&, const PositionDelta&) = default;
};

/// The arcs of a relative OID, such as {8, 1}.
using Oid = std::vector<std::uint32_t>;

/// A block of further data. blocks.h reads and writes the kinds that are known.
struct AdditionalData {
  Oid oid;
  std::vector<std::uint8_t> bytes;

  friend bool operator==(const AdditionalData&, const AdditionalData&) = default;
};

/// Where the coding has two ways to say "no" or "unknown", the one that the sender chose. With it, a decoded message
/// encodes to the same bytes. A value in the Msd itself goes first.
struct WireForm {
  std::set<Propulsion> propulsion_sent_false;           ///< sent as false, not left out
  bool occupants_sent_unknown = false;                  ///< sent as 255, not left out
  std::optional<std::uint32_t> vehicle_type_extension;  ///< the number of a type from a later edition

  friend bool operator==(const WireForm&, const WireForm&) = default;
};

struct Msd {
  int version = 3;
  int message_id = 1;      ///< 0..255: 1 in a call's first MSD, and one more in each update
  bool automatic = false;  ///< triggered by the vehicle, not by a person
  bool test_call = false;
  bool position_trusted = false;                      ///< within 150 m, with 95 % confidence
  std::optional<VehicleType> vehicle_type;            ///< empty for a type from a later edition
  std::string vin;                                    ///< 17 digits and capitals, without I, O and Q
  std::set<Propulsion> propulsion;                    ///< empty when unknown
  std::optional<std::chrono::sys_seconds> timestamp;  ///< of the incident
  std::optional<std::int32_t> latitude_mas;           ///< WGS 84, north positive
  std::optional<std::int32_t> longitude_mas;          ///< east positive
  std::optional<int> direction_steps;                 ///< 0..179 steps of 2 degrees, clockwise from north
  std::optional<PositionDelta> recent_n1;             ///< from the position; version 3 must send it
  std::optional<PositionDelta> recent_n2;             ///< from N1; version 3 must send it
  std::optional<int> occupants;                       ///< 0..254
  std::optional<AdditionalData> additional_data;
  WireForm wire;

  friend bool operator==(const Msd&, const Msd&) = default;
};

}  // namespace ecall::msd
