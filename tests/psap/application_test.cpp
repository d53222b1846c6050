#include "ecall/psap/application.h"

#include <gmock/gmock.h>

#include "ecall/msd/example.h"
#include "support/application_bench.h"

namespace ecall::psap {
namespace {

using namespace std::chrono_literals;
using modem::ControlType;
using modem::operator+;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using Centre = testing::ApplicationBench<Application>;

modem::Signal call_with(const modem::Payload& payload) {
  return modem::control_signal({ControlType::send}, 2) + modem::Signal(9000) +
         modem::msd_signal(payload, modem::Mode::fast, 1) + modem::Signal(40000);
}

modem::Signal good_call() { return call_with(modem::to_payload(msd::encode(msd::example()))); }

TEST(PsapApplication, AcknowledgesAReadableMsdAndThenOpensTheSpeech) {
  Centre centre{Application()};
  centre.application.handset().microphone.fill(77);
  centre.hear(good_call() + modem::Signal(160, 55));
  EXPECT_EQ(centre.all<MsdArrived>().at(0).second.content->msd, msd::example());
  EXPECT_EQ(centre.count_sent({ControlType::hlack, 0}), 5);
  ASSERT_EQ(centre.all<SpeechChanged>().size(), 1U);
  const auto opened = modem::Samples(centre.times<SpeechChanged>()[0]).count();
  EXPECT_EQ(std::ranges::find(centre.sent, 77) - centre.sent.begin(), opened);
  EXPECT_EQ(centre.application.handset().speaker.front(), 55);
  centre.wait(1min);
  EXPECT_THAT(centre.all<TimerExpired>(), IsEmpty());
}

TEST(PsapApplication, GivesAnUnreadableMsdTheLinkLayerAckAlone) {
  Centre centre{Application({.clear_down = true})};
  centre.hear(call_with({0xFF}));
  EXPECT_FALSE(centre.all<MsdArrived>().at(0).second.error.empty());
  EXPECT_EQ(centre.count_sent({ControlType::ack}), 5);
  EXPECT_EQ(centre.count_sent({ControlType::hlack, 0}) + centre.count_sent({ControlType::hlack, 2}), 0);
  EXPECT_TRUE(centre.application.speech_open());
}

TEST(PsapApplication, ClearsDownAfterTheMsdOrAtTheOperatorsWish) {
  for (const bool automatic : {true, false}) {
    Centre centre{Application({.clear_down = automatic})};
    centre.hear(good_call());
    centre.application.clear_down();
    centre.hear(modem::control_signal({ControlType::send}, 6));
    EXPECT_EQ(centre.count_sent({ControlType::hlack, 2}), 5);
    EXPECT_EQ(centre.all<HangUp>().size(), 1U);
    EXPECT_FALSE(centre.application.in_call());
  }
}

TEST(PsapApplication, MutesForANewRequest) {
  Centre centre{Application()};
  centre.hear(good_call());
  centre.application.request_msd();
  centre.hear_silence(1s);
  EXPECT_FALSE(centre.application.speech_open());
  centre.hear(modem::msd_signal(modem::random_payload(1), modem::Mode::fast, 1));
  EXPECT_EQ(centre.all<MsdArrived>().size(), 2U);
}

TEST(PsapTimers, T4PassesACallWithNoInitiationToTheOperator) {
  Centre centre{Application({.t4 = 2s})};
  centre.hear_silence(3s);
  EXPECT_EQ(centre.all<TimerExpired>().at(0).second.number, 4);
  EXPECT_THAT(centre.times<SpeechChanged>(), ElementsAre(2s));
  centre.hear(good_call());
  EXPECT_EQ(centre.all<MsdArrived>().size(), 1U);
}

TEST(PsapTimers, T8EndsTheRequest) {
  Centre centre{Application({.mode = modem::Initiation::pull})};
  centre.hear_silence(25s);
  ASSERT_EQ(centre.all<TimerExpired>().size(), 1U);
  EXPECT_EQ(centre.all<TimerExpired>()[0].second.number, 8);
  EXPECT_LE(std::chrono::abs(centre.times<TimerExpired>()[0] - 20s), 400ms);
  EXPECT_EQ(centre.count_sent({ControlType::start}), 50);
  EXPECT_TRUE(centre.application.speech_open());
}

}  // namespace
}  // namespace ecall::psap
