#include <cmath>
#include <nlohmann/json.hpp>

#include "ecall/base/json.h"
#include "ecall/base/text.h"
#include "ecall/msd/json.h"
#include "ecall/msd/json_blocks.h"
#include "ecall/msd/json_value.h"
#include "ecall/msd/layout.h"
#include "ecall/msd/timestamp.h"

namespace ecall::msd {
namespace {

std::set<Propulsion> propulsion_from_json(const JsonValue& json) {
  std::set<Propulsion> kinds;
  for (const auto& item : json.items()) kinds.insert(static_cast<Propulsion>(item.choice(propulsion_names)));
  return kinds;
}

std::optional<std::chrono::sys_seconds> timestamp_from_json(const JsonValue& json) {
  std::optional<std::chrono::sys_seconds> time;
  if (json.is_number()) {
    const double seconds = json.number();
    if (seconds < 0 || seconds > static_cast<double>(layout::seconds.max)) {
      json.refuse(json.shown() + " is outside 0..4294967295; give Unix time in seconds, not milliseconds");
    }
    time.emplace(std::chrono::seconds(static_cast<std::int64_t>(seconds)));
  } else {
    time = parse_timestamp(json.string());
  }
  if (!time) {
    json.refuse(json.shown() + " is not a valid time with a zone; write \"2020-01-25T22:45:31Z\", " +
                "\"2020-01-25T23:45:31+01:00\" or Unix seconds");
  }
  return time->time_since_epoch().count() == layout::unknown_time ? std::nullopt : time;
}

std::int32_t coordinate_from_json(const JsonValue& json, int limit_deg) {
  const double degrees = json.number();
  if (std::abs(degrees) > limit_deg) json.refuse(layout::outside_degrees(json.shown(), limit_deg));
  return static_cast<std::int32_t>(std::llround(degrees * mas_per_degree));
}

int direction_from_json(const JsonValue& json) {
  const double steps = json.number() / degrees_per_direction_step;
  if (steps != std::floor(steps) || steps < 0 || steps > static_cast<double>(layout::directions.max)) {
    json.refuse(json.shown() + " cannot be sent; use an even number of degrees in 0..358, or null for unknown");
  }
  return static_cast<int>(steps);
}

int int_from_json(const JsonValue& json, per::Range range) { return static_cast<int>(json.integer(range)); }

std::optional<PositionDelta> delta_from_json(const JsonValue& root, std::string_view key, int version) {
  if (version == 3 && !root.has(key)) return PositionDelta{};
  const auto json = root.find(key);
  if (!json) return std::nullopt;
  json->allow_keys({"latitude_delta", "longitude_delta"});
  return PositionDelta{int_from_json(json->require("latitude_delta"), layout::delta),
                       int_from_json(json->require("longitude_delta"), layout::delta)};
}

WireForm wire_from_json(const JsonValue& json) {
  json.allow_keys({"propulsion_sent_false", "occupants_sent_unknown", "vehicle_type_extension"});
  WireForm wire;
  if (const auto value = json.find("propulsion_sent_false")) wire.propulsion_sent_false = propulsion_from_json(*value);
  if (const auto value = json.find("occupants_sent_unknown")) wire.occupants_sent_unknown = value->boolean();
  if (const auto value = json.find("vehicle_type_extension")) {
    wire.vehicle_type_extension = static_cast<std::uint32_t>(value->integer(layout::extension_numbers));
  }
  return wire;
}

void fill_call(Msd& msd, const JsonValue& root) {
  if (const auto value = root.find("version")) msd.version = int_from_json(*value, layout::versions);
  if (const auto value = root.find("message_id")) msd.message_id = int_from_json(*value, layout::octet);
  if (const auto value = root.find("automatic")) msd.automatic = value->boolean();
  if (const auto value = root.find("test_call")) msd.test_call = value->boolean();
  if (const auto value = root.find("timestamp")) msd.timestamp = timestamp_from_json(*value);
}

void fill_vehicle(Msd& msd, const JsonValue& root) {
  if (const auto value = root.find("vehicle_type"))
    msd.vehicle_type = static_cast<VehicleType>(value->choice(vehicle_type_names));
  msd.vin = base::upper(root.require("vin").string());
  if (const auto value = root.find("propulsion")) msd.propulsion = propulsion_from_json(*value);
  if (const auto value = root.find("occupants")) msd.occupants = int_from_json(*value, layout::occupants);
}

void fill_position(Msd& msd, const JsonValue& root) {
  if (const auto value = root.find("position_trusted")) msd.position_trusted = value->boolean();
  if (const auto value = root.find("latitude"))
    msd.latitude_mas = coordinate_from_json(*value, layout::max_latitude_deg);
  if (const auto value = root.find("longitude"))
    msd.longitude_mas = coordinate_from_json(*value, layout::max_longitude_deg);
  if (const auto value = root.find("direction_deg")) msd.direction_steps = direction_from_json(*value);
  msd.recent_n1 = delta_from_json(root, "recent_n1", msd.version);
  msd.recent_n2 = delta_from_json(root, "recent_n2", msd.version);
}

}  // namespace

Msd from_json(const nlohmann::ordered_json& json) {
  const JsonValue root(json);
  root.allow_keys({"version", "message_id", "automatic", "test_call", "position_trusted", "vehicle_type", "vin",
                   "propulsion", "timestamp", "latitude", "longitude", "direction_deg", "recent_n1", "recent_n2",
                   "occupants", "additional_data", "wire", "warnings"});
  Msd msd;
  fill_call(msd, root);
  fill_vehicle(msd, root);
  fill_position(msd, root);
  if (const auto value = root.find("additional_data")) msd.additional_data = additional_data_from_json(*value);
  if (const auto value = root.find("wire")) msd.wire = wire_from_json(*value);
  return msd;
}

Msd parse_json(std::string_view text) {
  constexpr int deepest = 8;
  try {
    return from_json(base::parse_json(text, deepest));
  } catch (const base::JsonError& error) {
    layout::refuse("JSON", error.what());
  }
}

}  // namespace ecall::msd
