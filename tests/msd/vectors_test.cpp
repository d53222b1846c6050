// Holds the decoder to msd/vectors.json, by putting what it reads into that file's own form.
#include <array>
#include <nlohmann/json.hpp>

#include "ecall/msd/blocks.h"
#include "ecall/msd/hex.h"
#include "ecall/msd/json.h"
#include "ecall/msd/oid.h"
#include "known.h"
#include "support/files.h"

namespace ecall::msd {
namespace {

using Vector = nlohmann::json;

std::string camel_case(const std::string& key) {
  std::string result;
  for (std::size_t i = 0; i < key.size(); ++i)
    result += key[i] == '_' ? static_cast<char>(key[++i] - 'a' + 'A') : key[i];
  return result;
}

Vector with_camel_case_keys(const Vector& fields) {
  if (!fields.is_object()) return fields;
  auto result = Vector::object();
  for (const auto& member : fields.items()) {
    if (!member.value().is_null()) result[camel_case(member.key())] = with_camel_case_keys(member.value());
  }
  return result;
}

Vector block_as_vector(const AdditionalData& data) {
  Msd msd;
  msd.additional_data = data;
  return with_camel_case_keys(Vector::parse(to_json(msd)["additional_data"]["fields"].dump()));
}

Vector fuel_as_vector(const Msd& msd) {
  constexpr std::array names{"gasolineTankPresent",   "dieselTankPresent", "compressedNaturalGas", "liquidPropaneGas",
                             "electricEnergyStorage", "hydrogenStorage",   "otherStorage"};
  auto fuel = Vector::object();
  for (const auto kind : msd.propulsion) fuel[names.at(static_cast<std::size_t>(kind))] = true;
  for (const auto kind : msd.wire.propulsion_sent_false) fuel[names.at(static_cast<std::size_t>(kind))] = false;
  return fuel;
}

Vector as_vector(const Msd& msd) {
  Vector fields{{"messageIdentifier", msd.message_id},
                {"automaticActivation", msd.automatic},
                {"testCall", msd.test_call},
                {"positionCanBeTrusted", msd.position_trusted},
                {"vin", msd.vin},
                {"fuel", fuel_as_vector(msd)},
                {"timestamp", msd.timestamp.value_or(std::chrono::sys_seconds()).time_since_epoch().count()},
                {"positionLatitude", msd.latitude_mas.value_or(2147483647)},
                {"positionLongitude", msd.longitude_mas.value_or(2147483647)},
                {"vehicleDirection", msd.direction_steps.value_or(255)}};
  if (msd.vehicle_type) fields["vehicleType"] = name(*msd.vehicle_type);
  if (msd.wire.vehicle_type_extension) fields["vehicleTypeNew"] = *msd.wire.vehicle_type_extension;
  if (msd.recent_n1)
    fields.update({{"n1LatitudeDelta", msd.recent_n1->latitude}, {"n1LongitudeDelta", msd.recent_n1->longitude}});
  if (msd.recent_n2)
    fields.update({{"n2LatitudeDelta", msd.recent_n2->latitude}, {"n2LongitudeDelta", msd.recent_n2->longitude}});
  if (msd.occupants) fields["occupants"] = *msd.occupants;
  if (msd.additional_data) {
    const auto& data = *msd.additional_data;
    fields.update({{"oid", format_oid(data.oid)}, {"data", to_hex(data.bytes)}});
    if (const auto block = block_as_vector(data); !block.is_null()) fields["block"] = block;
  }
  return fields;
}

void check_message(const Vector& entry, const known::Bytes& bytes) {
  auto expected = entry.value("fields_before_error", entry["expected"]);
  if (expected.value("error", "").starts_with("VIN")) {
    EXPECT_THAT([&] { decode(bytes); }, known::refuses("vin character at bit"));
    return;
  }
  const auto [msd, warnings] = decode(bytes);
  EXPECT_EQ(warnings.empty(), entry["status"] == "valid") << ::testing::PrintToString(warnings);
  if (expected.contains("error")) {  // the version 3 example with a broken tail
    EXPECT_EQ(msd.latitude_mas, 187996428);
    EXPECT_EQ(msd.longitude_mas, 18859320);
    return;
  }
  for (const auto* skipped : {"fuelAdditions", "structureAdditions", "messageAdditions"}) expected.erase(skipped);
  if (entry["status"] == "valid-with-malformed-block") expected.erase("block");
  EXPECT_EQ(as_vector(msd).dump(), expected.dump());
}

TEST(Vectors, EachGivesItsValuesAWarningOrAnError) {
  const auto shared = testing::shared_dir();
  if (!shared) GTEST_SKIP() << "ECALL_SHARED_DIR is not set";
  const auto entries = Vector::parse(testing::read_file(*shared / "msd/vectors.json"));
  ASSERT_FALSE(entries.empty());
  for (const auto& entry : entries) {
    SCOPED_TRACE(entry["name"].get<std::string>());
    const auto bytes = parse_hex(entry["hex"].get<std::string>());
    if (entry["status"] == "block-only") {
      const auto oid = parse_oid(entry["expected"]["oid"].get<std::string>()).value_or(Oid{});
      EXPECT_EQ(block_as_vector({oid, bytes}).dump(), entry["expected"]["block"].dump());
      continue;
    }
    check_message(entry, bytes);
    // Padding makes a message that lost only its last byte well-formed again.
    if (entry["expected"].value("error", "") != "runs out of bits in wrapper")
      check_message(entry, known::padded(bytes));
  }
}

}  // namespace
}  // namespace ecall::msd
