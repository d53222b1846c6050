#include <nlohmann/json.hpp>

#include "ecall/msd/degrees.h"
#include "ecall/msd/json.h"
#include "ecall/msd/json_blocks.h"
#include "ecall/msd/json_optional.h"
#include "ecall/msd/timestamp.h"

namespace ecall::msd {
namespace {

nlohmann::ordered_json propulsion_to_json(const std::set<Propulsion>& kinds) {
  auto json = nlohmann::ordered_json::array();
  for (const auto kind : kinds) json.push_back(name(kind));
  return json;
}

double degrees_to_json(std::int32_t mas) { return nlohmann::ordered_json::parse(exact_degrees(mas)).get<double>(); }

nlohmann::ordered_json delta_to_json(PositionDelta delta) {
  return {{"latitude_delta", delta.latitude}, {"longitude_delta", delta.longitude}};
}

nlohmann::ordered_json wire_to_json(const WireForm& wire) {
  auto json = nlohmann::ordered_json::object();
  if (!wire.propulsion_sent_false.empty())
    json["propulsion_sent_false"] = propulsion_to_json(wire.propulsion_sent_false);
  if (wire.occupants_sent_unknown) json["occupants_sent_unknown"] = true;
  if (wire.vehicle_type_extension) json["vehicle_type_extension"] = *wire.vehicle_type_extension;
  return json;
}

}  // namespace

nlohmann::ordered_json to_json(const Msd& msd) {
  nlohmann::ordered_json json{
      {"version", msd.version},
      {"message_id", msd.message_id},
      {"automatic", msd.automatic},
      {"test_call", msd.test_call},
      {"position_trusted", msd.position_trusted},
      {"vehicle_type", or_null(msd.vehicle_type, [](VehicleType type) { return name(type); })},
      {"vin", msd.vin},
      {"propulsion", propulsion_to_json(msd.propulsion)},
      {"timestamp", or_null(msd.timestamp, format_timestamp)},
      {"latitude", or_null(msd.latitude_mas, degrees_to_json)},
      {"longitude", or_null(msd.longitude_mas, degrees_to_json)},
      {"direction_deg", or_null(msd.direction_steps, [](int steps) { return steps * degrees_per_direction_step; })},
      {"recent_n1", or_null(msd.recent_n1, delta_to_json)},
      {"recent_n2", or_null(msd.recent_n2, delta_to_json)},
      {"occupants", or_null(msd.occupants)},
      {"additional_data", or_null(msd.additional_data, additional_data_to_json)},
  };
  if (msd.wire != WireForm{}) json["wire"] = wire_to_json(msd.wire);
  return json;
}

nlohmann::ordered_json to_json(const Decoded& decoded) {
  auto json = to_json(decoded.msd);
  if (!decoded.warnings.empty()) json["warnings"] = decoded.warnings;
  return json;
}

}  // namespace ecall::msd
