#include "ecall/msd/codec.h"

#include <algorithm>
#include <random>

#include "ecall/msd/blocks.h"
#include "ecall/msd/example.h"
#include "ecall/msd/hex.h"
#include "known.h"

namespace ecall::msd {
namespace {

using known::padded;
using known::refuses;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// The version 3 example with `count` bits, from bit `start` of the message, set to `value`.
known::Bytes example_with_bits(std::size_t start, std::size_t count, std::uint64_t value) {
  auto bytes = parse_hex(known::v3);
  for (auto bit = start + count; bit-- > start; value >>= 1U) {
    const auto mask = 0x80U >> (bit % 8);
    bytes[bit / 8] = static_cast<std::uint8_t>((value & 1U) != 0 ? bytes[bit / 8] | mask : bytes[bit / 8] & ~mask);
  }
  return bytes;
}

Msd example_with_block(std::size_t size, int version = 3) {
  auto msd = example();
  msd.version = version;
  msd.propulsion = {Propulsion::diesel};
  msd.additional_data = AdditionalData{{9, 9}, known::Bytes(size, 0xA5)};
  return msd;
}

TEST(Codec, ExampleIsThePublishedMessage) {
  EXPECT_EQ(to_hex(encode(example())), known::v3);
  EXPECT_EQ(decode(parse_hex(known::v3)).msd, example());
}

TEST(Codec, ReadsVersions1And2) {
  const auto first = decode(parse_hex(known::v1)).msd;
  EXPECT_EQ(first.vin, "WM9VDSVDSYA123456");
  EXPECT_EQ(first.latitude_mas, 173881200);
  EXPECT_EQ(first.recent_n2, (PositionDelta{10, -20}));
  EXPECT_EQ(first.additional_data, (AdditionalData{{1, 2, 125}, parse_hex("30304646")}));
  const auto second = decode(parse_hex(known::v2)).msd;
  EXPECT_EQ(second.longitude_mas, 187996428);
  EXPECT_THAT(second.propulsion, ElementsAre(Propulsion::gasoline));
}

TEST(Codec, SkipsUnknownExtensions) {
  const auto [msd, warnings] = decode(parse_hex(known::future_extensions));
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_EQ(msd.longitude_mas, -72000000);
  EXPECT_EQ(msd.additional_data, encode_block({8, 1}, EuroNcap{Impact::front, std::nullopt, 125, -45, 10}));
  EXPECT_EQ(decode(parse_hex(known::future_vehicle_type)).msd.vehicle_type, std::nullopt);
}

TEST(Codec, NoLengthCostsThePosition) {
  for (std::uint64_t length = 0; length < 256; ++length) {
    if (length == 0x24) continue;
    const auto bytes = example_with_bits(8, 8, length);
    for (const auto& message : {bytes, padded(bytes)}) {
      const auto [msd, warnings] = decode(message);
      EXPECT_EQ(msd, example()) << length;
      EXPECT_THAT(warnings, ElementsAre(HasSubstr("length at bit 8"))) << length;
    }
  }
}

TEST(Codec, ReadsALongBodyWhoseLengthIsSentInOneByte) {
  for (std::size_t size = 88; size <= 97; ++size) {
    auto bytes = encode(example_with_block(size));
    ASSERT_EQ(bytes[1], 0x80);
    bytes.erase(bytes.begin() + 1);
    const auto [msd, warnings] = decode(padded(bytes));
    EXPECT_EQ(msd, example_with_block(size));
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("needs two")));
  }
}

TEST(Codec, KeepsThePositionOfACutMessage) {
  const auto whole = encode(example_with_block(10));
  constexpr std::size_t position_end = 31;
  for (std::size_t size = 0; size < position_end; ++size) EXPECT_THROW(decode(std::span(whole).first(size)), Error);
  for (auto size = position_end; size < whole.size(); ++size) {
    const auto [msd, warnings] = decode(std::span(whole).first(size));
    EXPECT_EQ(msd.longitude_mas, example().longitude_mas);
    EXPECT_THAT(warnings, Contains(HasSubstr("runs out of bits")));
  }
}

TEST(Codec, KeepsThePositionWhateverFollowsIt) {
  std::mt19937 random(2);
  for (int round = 0; round < 1000; ++round) {
    auto bytes = padded(example_with_bits(16, 4, random()));  // the header announces any tail
    bytes[1] = static_cast<std::uint8_t>(random() % 128);
    std::generate(bytes.begin() + 31, bytes.end(), [&] { return static_cast<std::uint8_t>(random()); });
    const auto msd = decode(bytes).msd;
    ASSERT_EQ(msd.latitude_mas, example().latitude_mas);
    ASSERT_EQ(msd.longitude_mas, example().longitude_mas);
  }
}

TEST(Codec, WarnsOfEachDefectWithItsOffset) {
  const auto warnings = [](const known::Bytes& bytes) { return decode(padded(bytes)).warnings; };
  EXPECT_THAT(warnings(example_with_bits(16, 1, 1)), ElementsAre(HasSubstr("message extensions at bit 302")));
  EXPECT_THAT(warnings(example_with_bits(17, 1, 1)), ElementsAre(HasSubstr("additional_data.oid at bit 302")));
  EXPECT_THAT(warnings(example_with_bits(245, 8, 200)), ElementsAre(HasSubstr("direction at bit 245: 200")));
  EXPECT_THAT(warnings(example_with_bits(181, 32, 0x80000000U + 91 * 3600000)),
              ElementsAre(HasSubstr("latitude at bit 181: 91 is outside -90..90")));
  EXPECT_THAT(warnings(parse_hex(known::short_euro_ncap)), ElementsAre(HasSubstr("delta_v_y")));
}

TEST(Codec, RefusesOtherBytes) {
  EXPECT_THAT([] { decode(padded({4})); }, refuses("4 is outside 1..3"));
  EXPECT_THAT([] { decode(padded({3})); }, refuses("only zero bits"));
  EXPECT_THAT([] { decode(example_with_bits(32, 5, 23)); }, refuses("vehicle_type at bit 32"));
  EXPECT_THAT([] { decode(example_with_bits(37, 6, 33)); }, refuses("vin character at bit 37"));
  std::mt19937 random(3);
  known::Bytes bytes(max_bytes);
  for (int round = 0; round < 3000; ++round) {
    std::ranges::generate(bytes, [&] { return static_cast<std::uint8_t>(random()); });
    bytes[0] = static_cast<std::uint8_t>(1 + round % 3);
    EXPECT_THROW(decode(bytes), Error);
  }
}

TEST(Codec, FillsExactly140Bytes) {
  for (const auto& [version, room] : {std::pair{1, 99U}, {2, 97U}, {3, 97U}}) {
    EXPECT_EQ(encode(example_with_block(room, version)).size(), max_bytes);
    const auto too_long = example_with_block(room + 1, version);
    EXPECT_THAT([&] { encode(too_long); }, refuses("room for " + std::to_string(room)));
  }
}

TEST(Codec, RefusesWhatCannotBeSent) {
  const auto encoding = [](void (*edit)(Msd&)) {
    auto msd = example_with_block(1, 1);
    edit(msd);
    return [msd] { encode(msd); };
  };
  EXPECT_THAT(encoding([](Msd& m) { m.version = 4; }), refuses("version: 4 is outside 1..3"));
  EXPECT_THAT(encoding([](Msd& m) { m.vin[2] = 'I'; }), refuses("vin: character 3"));
  EXPECT_THAT(encoding([](Msd& m) { m.vin.pop_back(); }), refuses("has 16 characters"));
  EXPECT_THAT(encoding([](Msd& m) { m.latitude_mas = 91 * mas_per_degree; }), refuses("latitude: 91 is outside"));
  EXPECT_THAT(encoding([](Msd& m) { m.direction_steps = 180; }), refuses("0..179"));
  EXPECT_THAT(encoding([](Msd& m) { m.occupants = 255; }), refuses("0..254"));
  EXPECT_THAT(encoding([](Msd& m) { m.vehicle_type = VehicleType::sc; }), refuses("needs version 3"));
  EXPECT_THAT(encoding([](Msd& m) { m.propulsion = {Propulsion::other}; }), refuses("needs version 2"));
}

}  // namespace
}  // namespace ecall::msd
