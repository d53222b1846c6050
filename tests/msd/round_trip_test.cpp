#include <nlohmann/json.hpp>
#include <random>

#include "ecall/msd/blocks.h"
#include "ecall/msd/codec.h"
#include "ecall/msd/hex.h"
#include "ecall/msd/input.h"
#include "ecall/msd/json.h"
#include "known.h"

namespace ecall::msd {
namespace {

class RandomMsds {
 public:
  Msd next() {
    Msd msd;
    msd.version = between(1, 3);
    msd.message_id = between(0, 255);
    msd.automatic = coin();
    msd.test_call = coin();
    msd.position_trusted = coin();
    msd.vehicle_type = static_cast<VehicleType>(between(0, msd.version == 3 ? 22 : 12));
    while (msd.vin.size() < 17) msd.vin += "0123456789ABCDEFGHJKLMNPRSTUVWXYZ"[between(0, 32)];
    for (int kind = 0; kind < (msd.version == 1 ? 6 : 7); ++kind) {
      if (coin()) (coin() ? msd.propulsion : msd.wire.propulsion_sent_false).insert(static_cast<Propulsion>(kind));
    }
    if (coin()) msd.timestamp.emplace(std::chrono::seconds(random_() | 1U));
    if (coin()) msd.latitude_mas = between(-324'000'000, 324'000'000);
    if (coin()) msd.longitude_mas = between(-648'000'000, 648'000'000);
    if (coin()) msd.direction_steps = between(0, 179);
    if (msd.version == 3 || coin()) msd.recent_n1 = PositionDelta{between(-512, 511), between(-512, 511)};
    if (msd.version == 3 || coin()) msd.recent_n2 = PositionDelta{between(-512, 511), between(-512, 511)};
    if (coin()) msd.occupants = between(0, 254);
    msd.wire.occupants_sent_unknown = !msd.occupants && coin();
    if (coin()) msd.additional_data = block();
    return msd;
  }

 private:
  AdditionalData block() {
    if (coin()) return {{9, static_cast<std::uint32_t>(random_())}, known::Bytes(random_() % 92, 0x5A)};
    if (coin()) {
      return encode_block({8, 1}, EuroNcap{static_cast<Impact>(between(0, 6)), report(), between(100, 255),
                                           between(-255, 255), between(-255, 255)});
    }
    EraGlonass era;
    if (coin()) era.crash_severity = between(0, 2047);
    for (auto& flag : era.diagnostics.emplace()) flag = report();
    return encode_block({1, 4, coin() ? 1U : 2U}, era);
  }

  int between(int min, int max) { return std::uniform_int_distribution(min, max)(random_); }
  bool coin() { return between(0, 1) == 1; }
  std::optional<bool> report() { return coin() ? std::optional(coin()) : std::nullopt; }

  std::mt19937 random_{4};
};

TEST(RoundTrip, RandomMsdsSurviveBytesAndJson) {
  RandomMsds source;
  for (int round = 0; round < 1000; ++round) {
    const auto msd = source.next();
    const auto bytes = encode(msd);
    const auto decoded = decode(known::padded(bytes));
    ASSERT_EQ(decoded.msd, msd) << to_hex(bytes);
    ASSERT_THAT(decoded.warnings, ::testing::IsEmpty()) << to_hex(bytes);
    ASSERT_EQ(parse_json(to_json(msd).dump()), msd) << to_json(msd);
  }
}

TEST(RoundTrip, OtherEncodersMessagesComeBackByteForByte) {
  for (const auto hex :
       {known::v1, known::v2, known::v3, known::era_glonass, known::future_vehicle_type, known::short_euro_ncap}) {
    EXPECT_EQ(to_hex(read_message(to_json(decode(parse_hex(hex))).dump())), hex);
  }
}

}  // namespace
}  // namespace ecall::msd
