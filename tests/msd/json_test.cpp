#include "ecall/msd/json.h"

#include <nlohmann/json.hpp>

#include "ecall/msd/example.h"
#include "ecall/msd/hex.h"
#include "known.h"

namespace ecall::msd {
namespace {

using known::refuses;

/// The example with some of its members replaced.
Msd edited(const std::string& members) {
  auto json = to_json(example());
  json.update(nlohmann::ordered_json::parse("{" + members + "}"));
  return from_json(json);
}

TEST(Json, HasTheDocumentedForm) {
  EXPECT_EQ(to_json(Decoded{example(), {}}).dump(),
            R"({"version":3,"message_id":1,"automatic":true,"test_call":false,"position_trusted":true,)"
            R"("vehicle_type":"M1","vin":"ECALLEXAMPLE02020","propulsion":["gasoline","electric"],)"
            R"("timestamp":"2020-01-25T22:45:31Z","latitude":52.22123,"longitude":5.2387,"direction_deg":90,)"
            R"("recent_n1":{"latitude_delta":0,"longitude_delta":10},)"
            R"("recent_n2":{"latitude_delta":0,"longitude_delta":30},"occupants":2,"additional_data":null})");
  EXPECT_EQ(to_json(Decoded{example(), {"a defect"}})["warnings"].dump(), R"(["a defect"])");
}

TEST(Json, TakesValuesAsPeopleWriteThem) {
  for (const auto* member :
       {R"("vin": " ecallexample02020")", R"("vehicle_type": "m1")", R"("propulsion": ["Electric", "GASOLINE"])",
        R"("occupants": 2.0)", R"("latitude": "52.22123")", R"("warnings": ["ignored"])", R"("timestamp": 1579992331)",
        R"("timestamp": "1579992331")", R"("timestamp": "2020-01-26T04:15:31+05:30")",
        R"("timestamp": "2020-01-25 14:45:31.75 -0800")", R"("timestamp": "20200125t234531+01")",
        R"("timestamp": "2020-01-25 22:45:31 UTC")"}) {
    EXPECT_EQ(edited(member), example()) << member;
  }
}

TEST(Json, NeedsOnlyTheVehicle) {
  const auto msd = parse_json(R"({"vehicle_type": "N1", "vin": "VF1TESTCALL000042"})");
  EXPECT_EQ(encode(msd).size(), 37U);
  EXPECT_EQ(msd.latitude_mas, std::nullopt);
}

TEST(Json, ErrorsNameThePlaceAndTheWayOut) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {R"("lattitude": 1)", R"(unknown key "lattitude"; did you mean "latitude"?)"},
      {R"("lon": 1)", R"(did you mean "longitude"?)"},
      {R"("testCall": true)", R"(did you mean "test_call"?)"},
      {R"("recent_n1": {"latitude": 1})", R"(recent_n1: unknown key "latitude"; did you mean "latitude_delta"?)"},
      {R"("\u001b[2J": 1)", R"("\x1B[2J"; use one of version, )"},
      {R"("latitude": 91)", "latitude: 91 is outside -90..90 degrees"},
      {R"("latitude": "52,2")", "latitude: expected a number"},
      {R"("direction_deg": 91)", "even number of degrees"},
      {R"("occupants": 1.5)", "occupants: 1.5 is not a whole number in 0..254"},
      {R"("automatic": "yes")", "automatic: expected true or false"},
      {R"("propulsion": ["steam"])", "use one of gasoline, diesel"},
      {R"("vin": null)", "vin: a value is needed"},
      {R"("vehicle_type": null)", "use one of M1, M2"},
      {R"("recent_n2": null)", "recent_n2: version 3 must send it"},
      {R"("timestamp": "2020-01-25T22:45:31")", "with a zone"},
      {R"("timestamp": "2021-02-29T00:00:00Z")", "not a valid time"},
      {R"("timestamp": "1969-12-31T23:59:59Z")", "is outside 1970"},
      {R"("timestamp": 1579992331000)", "not milliseconds"},
      {R"("additional_data": {"oid": "8.", "hex": ""})", "is not an OID"},
      {R"("additional_data": {"oid": "8.1"})", R"(as "hex" or as "fields")"},
      {R"("additional_data": {"oid": "9", "fields": {}})", "known fields"},
      {R"("additional_data": {"oid": "1.4.1", "fields": {"coordinate_system": "pz90"}})", "use OID 1.4.2"},
      {R"("additional_data": {"oid": "1.4.2", "fields": {"crash_severity": 2048}})", "crash_severity: 2048"},
  };
  for (const auto& entry : cases) EXPECT_THAT([&] { encode(edited(entry.first)); }, refuses(entry.second));
}

TEST(Json, TakesABlockAsFieldsOrHexButNoEditIsDropped) {
  const auto block = [](const std::string& members) {
    return edited(R"("additional_data": {"oid": "8.1", )" + members + "}").additional_data;
  };
  const std::string fields =
      R"("fields": {"location_of_impact": "front", "range_limit": 125, "delta_v_x": -45, "delta_v_y": 10})";
  const AdditionalData published{{8, 1}, parse_hex("0832D28480")};
  EXPECT_EQ(block(fields), published);
  EXPECT_EQ(block(R"("hex": "08 32 d2 84 80")"), published);
  EXPECT_EQ(block(fields + R"(, "hex": "0832D28480")"), published);
  EXPECT_THAT([&] { block(fields + R"(, "hex": "0832D28400")"); }, refuses("disagree"));
}

TEST(Json, ShowsEraGlonassFields) {
  EXPECT_EQ(to_json(decode(parse_hex(known::era_glonass)))["additional_data"]["fields"].dump(),
            R"({"crash_severity":180,"diagnostics":{"mic_failure":false,"battery_voltage_low":true,)"
            R"("other_not_critical_failures":true},"crash_info":{"crash_rear":false,"crash_rollover":true},)"
            R"("coordinate_system":"pz90"})");
}

}  // namespace
}  // namespace ecall::msd
