// The kinds of additional data whose layout is known. Each is a PER encoding of its own.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <variant>
#include <vector>

#include "ecall/msd/error.h"
#include "ecall/msd/msd.h"

namespace ecall::msd {

/// Flags that are each true, false or not reported.
template <std::size_t Count>
using Reports = std::array<std::optional<bool>, Count>;

enum class CoordinateSystem : std::uint8_t { wgs84, pz90 };
inline constexpr std::array<std::string_view, 2> coordinate_system_names{"wgs84", "pz90"};

inline constexpr std::array<std::string_view, 21> diagnostic_names{"mic_connection_failure",
                                                                   "mic_failure",
                                                                   "right_speaker_failure",
                                                                   "left_speaker_failure",
                                                                   "speakers_failure",
                                                                   "ignition_line_failure",
                                                                   "uim_failure",
                                                                   "status_indicator_failure",
                                                                   "battery_failure",
                                                                   "battery_voltage_low",
                                                                   "crash_sensor_failure",
                                                                   "firmware_image_corruption",
                                                                   "comm_module_interface_failure",
                                                                   "gnss_receiver_failure",
                                                                   "raim_problem",
                                                                   "gnss_antenna_failure",
                                                                   "comm_module_failure",
                                                                   "events_memory_overflow",
                                                                   "crash_profile_memory_overflow",
                                                                   "other_critical_failures",
                                                                   "other_not_critical_failures"};

inline constexpr std::array<std::string_view, 8> crash_info_names{
    "crash_front",    "crash_left", "crash_right",         "crash_rear",
    "crash_rollover", "crash_side", "crash_front_or_side", "crash_another_type"};

/// ERA-GLONASS, OID 1.4.1 or 1.4.2.
struct EraGlonass {
  std::optional<int> crash_severity;  ///< 0..2047: the ASI15 index times 100
  std::optional<Reports<diagnostic_names.size()>> diagnostics;
  std::optional<Reports<crash_info_names.size()>> crash_info;
  std::optional<CoordinateSystem> coordinate_system;  ///< 1.4.2 only; WGS 84 when absent

  friend bool operator==(const EraGlonass&, const EraGlonass&) = default;
};

enum class Impact : std::uint8_t { unknown, none, front, rear, driver_side, non_driver_side, other };
inline constexpr std::array<std::string_view, 7> impact_names{"unknown",         "none", "front", "rear", "driver_side",
                                                              "non_driver_side", "other"};

/// Euro NCAP TB 040, OID 8.1. Delta-v is the change of speed in the first 250 ms of the impact.
struct EuroNcap {
  Impact location_of_impact = Impact::unknown;  ///< also unknown for a value from a later edition
  std::optional<bool> rollover_detected;
  int range_limit = 100;  ///< 100..255; a delta-v of this size means "at least"
  int delta_v_x = 0;      ///< -255..255, forward positive
  int delta_v_y = 0;      ///< -255..255, right positive

  friend bool operator==(const EuroNcap&, const EuroNcap&) = default;
};

constexpr std::string_view name(CoordinateSystem system) {
  return coordinate_system_names.at(static_cast<std::size_t>(system));
}
constexpr std::string_view name(Impact impact) { return impact_names.at(static_cast<std::size_t>(impact)); }

using Block = std::variant<EraGlonass, EuroNcap>;

enum class BlockFormat : std::uint8_t { unknown, era_glonass_1, era_glonass_2, euro_ncap };

BlockFormat block_format(const Oid& oid);

/// Empty for an unknown OID. Throws Error for a broken block.
std::optional<Block> decode_block(const AdditionalData& data);

/// Empty for an unknown OID or a broken block.
std::optional<Block> try_decode_block(const AdditionalData& data);

/// Throws Error for a value out of range, or an OID that is not the block's.
AdditionalData encode_block(const Oid& oid, const Block& block);

}  // namespace ecall::msd
