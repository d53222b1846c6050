#include "ecall/msd/describe.h"

#include <array>
#include <cmath>
#include <numbers>
#include <span>

#include "ecall/base/text.h"
#include "ecall/msd/blocks.h"
#include "ecall/msd/hex.h"
#include "ecall/msd/oid.h"
#include "ecall/msd/timestamp.h"

namespace ecall::msd {
namespace {

constexpr std::array<std::string_view, vehicle_type_names.size()> vehicle_words{"passenger car",
                                                                                "bus or coach",
                                                                                "bus or coach",
                                                                                "light goods vehicle",
                                                                                "heavy goods vehicle",
                                                                                "heavy goods vehicle",
                                                                                "motorcycle group",
                                                                                "motorcycle group",
                                                                                "motorcycle group",
                                                                                "motorcycle group",
                                                                                "motorcycle group",
                                                                                "motorcycle group",
                                                                                "motorcycle group",
                                                                                "trailer",
                                                                                "agricultural vehicle",
                                                                                "agricultural vehicle",
                                                                                "agricultural vehicle",
                                                                                "off-road vehicle",
                                                                                "motor caravan",
                                                                                "armoured vehicle",
                                                                                "ambulance",
                                                                                "hearse",
                                                                                "other"};

constexpr std::array<std::string_view, propulsion_names.size()> propulsion_words{
    "gasoline", "diesel", "compressed natural gas", "liquid propane gas", "electric", "hydrogen", "other"};

std::string as_words(std::string_view key) {
  std::string words(key);
  for (auto& c : words) c = c == '_' ? ' ' : c;
  return words;
}

std::string vehicle_text(std::optional<VehicleType> type) {
  if (!type) return "unknown type, from a later edition";
  std::string words(vehicle_words.at(static_cast<std::size_t>(*type)));
  return *type == VehicleType::other ? words : words + " (" + std::string(name(*type)) + ")";
}

std::string propulsion_text(const std::set<Propulsion>& kinds) {
  std::string list;
  for (const auto kind : kinds) base::append_item(list, propulsion_words.at(static_cast<std::size_t>(kind)));
  return list.empty() ? "unknown" : list;
}

std::string time_text(std::optional<std::chrono::sys_seconds> time) {
  if (!time) return "unknown";
  auto iso = format_timestamp(*time);
  iso[iso.find('T')] = ' ';
  iso.pop_back();
  return iso + " UTC";
}

std::string coordinate_text(std::optional<std::int32_t> mas, const std::string& what, const char* positive,
                            const char* negative) {
  if (!mas) return what + " unknown";
  return base::fixed(std::abs(to_degrees(*mas)), 6) + "° " + (*mas < 0 ? negative : positive);
}

std::string position_text(const Msd& msd) {
  if (!msd.latitude_mas && !msd.longitude_mas) return "unknown";
  return coordinate_text(msd.latitude_mas, "latitude", "N", "S") + ", " +
         coordinate_text(msd.longitude_mas, "longitude", "E", "W") +
         (msd.position_trusted ? " (trusted)" : " (not trusted)");
}

std::string direction_text(std::optional<int> steps) {
  if (!steps) return "unknown";
  constexpr std::array points{"north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"};
  const int degrees = *steps * degrees_per_direction_step;
  return std::to_string(degrees) + "° (" + points.at(static_cast<std::size_t>((degrees + 22) / 45) % points.size()) +
         ")";
}

/// Such as "31 m north, 19 m east of the position".
std::string delta_text(PositionDelta delta, std::optional<std::int32_t> latitude_mas, const std::string& origin) {
  if (delta == PositionDelta{}) return "same as " + origin;
  constexpr double metres_per_degree = 111'195;  // on a sphere of the Earth's mean radius
  const auto distance = [&](int steps, double scale) {
    const double degrees = to_degrees(std::abs(steps) * mas_per_delta_step);
    // The width of a degree of longitude depends on the latitude.
    return latitude_mas ? base::fixed(degrees * metres_per_degree * scale, 0) + " m" : base::fixed(degrees, 6) + "°";
  };
  const double east_scale = std::cos(to_degrees(latitude_mas.value_or(0)) * std::numbers::pi / 180);
  std::string list;
  if (delta.latitude != 0)
    base::append_item(list, distance(delta.latitude, 1) + (delta.latitude > 0 ? " north" : " south"));
  if (delta.longitude != 0) {
    base::append_item(list, distance(delta.longitude, east_scale) + (delta.longitude > 0 ? " east" : " west"));
  }
  return list + " of " + origin;
}

std::string reports_text(std::span<const std::optional<bool>> reports, std::span<const std::string_view> names) {
  std::string list;
  for (std::size_t i = 0; i < reports.size(); ++i) {
    if (reports[i].value_or(false)) base::append_item(list, as_words(names[i]));
  }
  return list.empty() ? "none reported" : list;
}

void add_block_rows(std::vector<Row>& rows, const EraGlonass& block) {
  if (block.crash_severity)
    rows.push_back({"Crash severity", base::fixed(*block.crash_severity / 100.0, 2) + " (ASI15)"});
  if (block.crash_info) rows.push_back({"Crash", reports_text(*block.crash_info, crash_info_names)});
  if (block.diagnostics) rows.push_back({"Faults", reports_text(*block.diagnostics, diagnostic_names)});
  if (block.coordinate_system) {
    rows.push_back({"Coordinates", *block.coordinate_system == CoordinateSystem::pz90 ? "PZ-90" : "WGS 84"});
  }
}

void add_block_rows(std::vector<Row>& rows, const EuroNcap& block) {
  const auto delta_v = [&](int value) {
    return std::to_string(value) + (std::abs(value) >= block.range_limit ? " or beyond" : "");
  };
  rows.push_back({"Impact", as_words(name(block.location_of_impact))});
  if (block.rollover_detected) rows.push_back({"Rollover", *block.rollover_detected ? "yes" : "no"});
  rows.push_back({"Delta-v", delta_v(block.delta_v_x) + " forward, " + delta_v(block.delta_v_y) +
                                 " to the right (range ±" + std::to_string(block.range_limit) + ")"});
}

void add_additional_rows(std::vector<Row>& rows, const AdditionalData& data) {
  const auto format = block_format(data.oid);
  std::string title = "OID " + format_oid(data.oid);
  if (format != BlockFormat::unknown)
    title = (format == BlockFormat::euro_ncap ? "Euro NCAP (" : "ERA-GLONASS (") + title + ")";
  if (const auto block = try_decode_block(data)) {
    rows.push_back({"Additional data", title});
    std::visit([&](const auto& fields) { add_block_rows(rows, fields); }, *block);
    return;
  }
  if (format != BlockFormat::unknown) title += ", unreadable";
  rows.push_back({"Additional data", title + ": " + (data.bytes.empty() ? "empty" : to_hex(data.bytes))});
}

}  // namespace

std::vector<Row> describe(const Msd& msd) {
  std::vector<Row> rows{
      {"Call",
       std::string(msd.automatic ? "automatic" : "manual") + (msd.test_call ? " test call" : " emergency call")},
      {"Time", time_text(msd.timestamp)},
      {"Position", position_text(msd)},
      {"Direction", direction_text(msd.direction_steps)},
  };
  if (msd.recent_n1) rows.push_back({"Earlier (N1)", delta_text(*msd.recent_n1, msd.latitude_mas, "the position")});
  if (msd.recent_n2) {
    rows.push_back({"Earlier (N2)",
                    delta_text(*msd.recent_n2, msd.latitude_mas, msd.recent_n1 ? "N1" : "N1, which was not sent")});
  }
  rows.push_back({"Vehicle", vehicle_text(msd.vehicle_type)});
  rows.push_back({"VIN", base::printable(msd.vin)});
  rows.push_back({"Propulsion", propulsion_text(msd.propulsion)});
  rows.push_back({"Occupants", msd.occupants ? std::to_string(*msd.occupants) : "unknown"});
  rows.push_back(
      {"Message", "number " + std::to_string(msd.message_id) + ", MSD version " + std::to_string(msd.version)});
  if (msd.additional_data) add_additional_rows(rows, *msd.additional_data);
  return rows;
}

}  // namespace ecall::msd
