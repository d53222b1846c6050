#include <ecall.h>
#include <gmock/gmock.h>

#include <cstring>
#include <functional>
#include <memory>

#include "ecall/msd/codec.h"
#include "ecall/msd/example.h"
#include "ecall/msd/hex.h"
#include "support/example.h"

namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Bytes = std::vector<std::uint8_t>;

const Bytes example = ecall::msd::parse_hex(ecall::testing::example_hex);

EcallMsd decoded(const Bytes& bytes) {
  EcallMsd msd{};
  EXPECT_TRUE(ecall_msd_decode(bytes.data(), bytes.size(), &msd, nullptr));
  return msd;
}

Bytes encoded(const EcallMsd& msd, EcallMessage* message = nullptr) {
  Bytes bytes(ECALL_MSD_BYTES);
  bytes.resize(ecall_msd_encode(&msd, bytes.data(), message));
  return bytes;
}

class CModem : public ::testing::Test {
 protected:
  ~CModem() override {
    ecall_ivs_free(ivs);
    ecall_psap_free(psap);
  }

  /// The vehicle sets its MSD only when it is asked, and the PSAP answers with a clear-down.
  void run(int frames) {
    for (int frame = 0; frame < frames; ++frame) {
      ecall_ivs_process(ivs, line.data(), line.data());
      for (EcallEvent event; ecall_ivs_next_event(ivs, &event);) {
        at_ivs.push_back(event.type);
        if (event.type == ECALL_EVENT_MSD_REQUESTED) ecall_ivs_set_msd(ivs, example.data(), example.size());
        if (event.type == ECALL_EVENT_HIGHER_LAYER_ACK) ack = event.ack;
      }
      ecall_psap_process(psap, line.data(), line.data());
      for (EcallEvent event; ecall_psap_next_event(psap, &event);) {
        at_psap.push_back(event.type);
        if (event.type != ECALL_EVENT_MSD_RECEIVED) continue;
        received.assign(event.msd, event.msd + example.size());
        ecall_psap_send_higher_layer_ack(psap, ECALL_ACK_CLEAR_DOWN);
      }
    }
  }

  EcallIvs* ivs = ecall_ivs_new();
  EcallPsap* psap = ecall_psap_new();
  std::array<std::int16_t, ECALL_FRAME_SAMPLES> line{};
  std::vector<EcallEventType> at_ivs;
  std::vector<EcallEventType> at_psap;
  Bytes received;
  int ack = -1;
};

TEST_F(CModem, PullsAnMsdAndAnswersIt) {
  ecall_psap_request_msd(psap);
  run(500);
  EXPECT_THAT(at_ivs, ElementsAre(ECALL_EVENT_MSD_REQUESTED, ECALL_EVENT_MSD_STARTED, ECALL_EVENT_MSD_ACKNOWLEDGED,
                                  ECALL_EVENT_HIGHER_LAYER_ACK));
  EXPECT_THAT(at_psap, ElementsAre(ECALL_EVENT_MSD_STARTED, ECALL_EVENT_MSD_RECEIVED));
  EXPECT_EQ(received, example);
  EXPECT_EQ(ack, ECALL_ACK_CLEAR_DOWN);
}

TEST_F(CModem, FallsSilentWhenStopped) {
  ecall_ivs_push(ivs);
  ecall_psap_request_msd(psap);
  run(2);
  EXPECT_TRUE(ecall_ivs_transmitting(ivs) && ecall_psap_transmitting(psap));
  ecall_ivs_stop(ivs);
  ecall_psap_stop(psap);
  run(1);
  EXPECT_FALSE(ecall_ivs_transmitting(ivs) || ecall_psap_transmitting(psap));
}

TEST_F(CModem, RefusesAnMsdThatIsTooLong) {
  const Bytes bytes(ECALL_MSD_BYTES + 1);
  EXPECT_TRUE(ecall_ivs_set_msd(ivs, bytes.data(), ECALL_MSD_BYTES));
  EXPECT_FALSE(ecall_ivs_set_msd(ivs, bytes.data(), bytes.size()));
}

TEST(CMsd, ReadsAndWritesThePublishedExample) {
  const EcallMsd msd = decoded(example);
  EXPECT_STREQ(msd.vin, "ECALLEXAMPLE02020");
  EXPECT_STREQ(msd.vehicle_type, "M1");
  EXPECT_EQ(msd.propulsion, ECALL_PROPULSION_GASOLINE | ECALL_PROPULSION_ELECTRIC);
  EXPECT_EQ(msd.timestamp, 1579992331);
  EXPECT_EQ(msd.latitude_mas, 187996428);
  EXPECT_EQ(msd.recent_n2.longitude, 30);
  EXPECT_EQ(encoded(msd), example);
}

TEST(CMsd, KeepsUnknownValuesAndAdditionalData) {
  auto fields = ecall::msd::example();
  fields.version = 2;
  fields.timestamp.reset();
  fields.latitude_mas = fields.longitude_mas = fields.direction_steps = fields.occupants = std::nullopt;
  fields.recent_n1 = fields.recent_n2 = std::nullopt;
  fields.additional_data = {{99, 300}, {1, 2, 3}};
  const Bytes bytes = ecall::msd::encode(fields);
  const EcallMsd msd = decoded(bytes);
  EXPECT_EQ(msd.occupants, ECALL_UNKNOWN);
  EXPECT_EQ(msd.oid[1], 300U);
  EXPECT_EQ(encoded(msd), bytes);
}

TEST(CMsd, NamesTheFieldThatCannotBeSent) {
  const std::vector<std::pair<std::string, std::function<void(EcallMsd&)>>> faults{
      {"vin", [](EcallMsd& msd) { std::memset(msd.vin, 'A', sizeof msd.vin); }},
      {"vehicle_type", [](EcallMsd& msd) { msd.vehicle_type[0] = 'X'; }},
      {"propulsion", [](EcallMsd& msd) { msd.propulsion = 128; }},
      {"occupants", [](EcallMsd& msd) { msd.occupants = 300; }},
      {"timestamp", [](EcallMsd& msd) { msd.timestamp = -1; }},
      {"additional data", [](EcallMsd& msd) { msd.data_size = SIZE_MAX; }}};
  for (const auto& [field, spoil] : faults) {
    EcallMsd msd = decoded(example);
    spoil(msd);
    EcallMessage message;
    EXPECT_EQ(encoded(msd, &message), Bytes{});
    EXPECT_THAT(message.text, HasSubstr(field));
  }
}

TEST(CMsd, TellsAnErrorFromAWarning) {
  EcallMsd msd{};
  EcallMessage message;
  EXPECT_FALSE(ecall_msd_decode(example.data(), 5, &msd, &message));
  EXPECT_STRNE(message.text, "");
  EXPECT_EQ(msd.version, 0);
  EXPECT_TRUE(ecall_msd_decode(example.data(), example.size() - 2, &msd, &message));
  EXPECT_STRNE(message.text, "");
  EXPECT_TRUE(ecall_msd_decode(example.data(), example.size(), &msd, &message));
  EXPECT_STREQ(message.text, "");
}

TEST(CMsd, ConvertsToAndFromJson) {
  const std::unique_ptr<char, void (*)(void*)> json(ecall_msd_to_json(example.data(), example.size(), nullptr), free);
  EXPECT_THAT(json.get(), HasSubstr(R"("vin":"ECALLEXAMPLE02020")"));
  Bytes bytes(ECALL_MSD_BYTES);
  EXPECT_EQ(ecall_msd_from_json("{", bytes.data(), nullptr), 0U);
  bytes.resize(ecall_msd_from_json(json.get(), bytes.data(), nullptr));
  EXPECT_EQ(bytes, example);
  EXPECT_EQ(ecall_msd_to_json(example.data(), 1, nullptr), nullptr);
}

}  // namespace
