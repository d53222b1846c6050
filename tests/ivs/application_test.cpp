#include "ecall/ivs/application.h"

#include <gmock/gmock.h>

#include "ecall/msd/codec.h"
#include "ecall/msd/example.h"
#include "support/application_bench.h"

namespace ecall::ivs {
namespace {

using namespace std::chrono_literals;
using modem::ControlType;
using modem::operator+;
using ::testing::ElementsAre;
using ::testing::IsEmpty;

const modem::Signal request = say(ControlType::start, 4);
const modem::Signal link_transfer = request + say(ControlType::nack, 3) + say(ControlType::ack, 3);
const modem::Signal whole_transfer = link_transfer + say(ControlType::hlack, 3);

struct Unit : testing::ApplicationBench<Application> {
  explicit Unit(const Settings& settings = {}, Trigger trigger = Trigger::automatic, bool connect = true)
      : ApplicationBench{Application(settings, fixed_msd(msd::encode(msd::example())))} {
    application.trigger(trigger);
    if (connect) application.connected();
  }

  std::vector<Time> expiries(int number) {
    std::vector<Time> found;
    for (const auto& [at, expired] : all<TimerExpired>()) {
      if (expired.number == number) found.push_back(at);
    }
    return found;
  }

  /// Lets every attempt fail at once, for `duration`.
  void refuse_calls(Time duration) {
    for (const Time end = now + duration; now < end; wait(1s)) application.disconnected(Release::abnormal);
  }
};

TEST(IvsApplication, DialsWithTheKindOfCall) {
  for (const Trigger trigger : {Trigger::manual, Trigger::automatic, Trigger::test}) {
    EXPECT_EQ(Unit({}, trigger).all<Dial>().at(0).second.trigger, trigger);
  }
}

TEST(IvsApplication, MutesUntilTheApplicationAckAndThenPassesSpeech) {
  Unit unit;
  unit.application.handset().microphone.fill(77);
  unit.hear(link_transfer);
  EXPECT_EQ(std::ranges::count(unit.sent, 77), 0);
  EXPECT_EQ(unit.application.handset().speaker, modem::Frame{});

  unit.hear(say(ControlType::hlack, 3) + modem::Signal(160, 55));
  EXPECT_EQ(unit.all<MsdAccepted>().size(), 1U);
  EXPECT_EQ(unit.sent.back(), 77);
  EXPECT_EQ(unit.application.handset().speaker.back(), 55);
  unit.wait(1min);
  EXPECT_THAT(unit.all<TimerExpired>(), IsEmpty());
}

TEST(IvsApplication, SendsANewMsdOnRequestWithTheIdentifierRaised) {
  Unit unit;
  unit.hear(whole_transfer);
  unit.hear_silence(3s);
  unit.hear(request);
  EXPECT_FALSE(unit.application.speech_open());
  unit.hear(say(ControlType::nack, 4));
  const auto heard = modem::receive(unit.sent).all<modem::MsdReceived>();
  ASSERT_EQ(heard.size(), 2U);
  EXPECT_EQ(msd::decode(heard[0].bytes).msd.message_id, 1);
  EXPECT_EQ(msd::decode(heard[1].bytes).msd.message_id, 2);
}

TEST(IvsApplication, LeavesBytesThatAreNoMsdAsTheyAre) {
  EXPECT_THAT(fixed_msd({0xFF, 1})({.number = 2}), ElementsAre(0xFF, 1));
}

TEST(IvsApplication, HangsUpOnClearDownAndDoesNotRedial) {
  for (const std::uint8_t value : std::array<std::uint8_t, 2>{0x2, 0xE}) {
    Unit unit;
    unit.hear(link_transfer + say(ControlType::hlack, 5, value));
    EXPECT_EQ(unit.all<HangUp>().at(0).second.reason, HangUp::Reason::clear_down);
    unit.wait(10min);
    EXPECT_EQ(unit.all<Dial>().size(), 1U);
  }
}

TEST(IvsTimers, T2EndsTheCall) {
  Unit unit;
  unit.hear(whole_transfer);
  unit.wait(90min);
  EXPECT_THAT(unit.expiries(2), ElementsAre(1h));
  EXPECT_EQ(unit.all<HangUp>().at(0).second.reason, HangUp::Reason::t2);
  EXPECT_EQ(unit.all<Dial>().size(), 1U);
}

TEST(IvsTimers, T3EndsTheInitiationSignal) {
  for (const auto& [t3, sends] : {std::pair{Settings{}.t3, 5}, std::pair{800ms, 2}}) {
    Unit unit({.t3 = t3});
    unit.hear_silence(3s);
    EXPECT_THAT(unit.expiries(3), ElementsAre(t3));
    EXPECT_EQ(unit.count_sent({ControlType::send}), sends);
  }
}

TEST(IvsTimers, T5OpensTheSpeechAndALaterRequestIsStillServed) {
  Unit unit({.mode = modem::Initiation::pull});
  unit.hear_silence(6s);
  EXPECT_EQ(unit.count_sent({ControlType::send}), 0);
  EXPECT_THAT(unit.expiries(5), ElementsAre(5s));
  EXPECT_THAT(unit.times<SpeechChanged>(), ElementsAre(5s));
  unit.hear(whole_transfer);
  EXPECT_EQ(unit.all<MsdAccepted>().size(), 1U);
}

TEST(IvsTimers, T6OpensTheSpeechWithoutTheApplicationAck) {
  Unit unit;
  unit.hear(link_transfer);
  unit.hear_silence(6s);
  ASSERT_EQ(unit.expiries(6).size(), 1U);
  EXPECT_LE(std::chrono::abs(unit.expiries(6)[0] - (9 * 400ms + 5s)), 40ms);
  EXPECT_TRUE(unit.application.speech_open());
  EXPECT_THAT(unit.all<MsdAccepted>(), IsEmpty());
}

TEST(IvsTimers, T7EndsATransmissionThatIsNeverAcknowledged) {
  Unit unit;
  unit.hear(request + say(ControlType::nack, 55));
  EXPECT_THAT(unit.expiries(7), ElementsAre(unit.times<MsdPrepared>().at(0) + 20s));
  EXPECT_FALSE(unit.application.transmitting());
  EXPECT_TRUE(unit.application.speech_open());
}

TEST(IvsTimers, T9EndsTheCallbackWindow) {
  for (const auto& [delay, answered] : {std::pair{59min, true}, std::pair{61min, false}}) {
    Unit unit;
    unit.hear(whole_transfer);
    unit.application.disconnected(Release::normal);
    unit.wait(delay);
    EXPECT_EQ(unit.application.incoming_call(), answered);
    EXPECT_EQ(unit.expiries(9).empty(), answered);
  }
}

TEST(IvsTimers, T10TakesOnlyAnEcallOnlyUnitOffTheNetwork) {
  for (const bool ecall_only : {true, false}) {
    Unit unit({.ecall_only = ecall_only});
    unit.hear(whole_transfer);
    const Time ended = unit.now;
    unit.application.disconnected(Release::normal);
    unit.wait(24h);
    EXPECT_EQ(unit.times<LeaveNetwork>(), ecall_only ? std::vector<Time>{ended + 12h} : std::vector<Time>{});
  }
}

TEST(IvsRedial, GoesOnFor120SecondsAfterADrop) {
  Unit unit;
  unit.wait(1s);
  unit.refuse_calls(5min);
  EXPECT_THAT(unit.times<Dial>(), ElementsAre(0s, 6s, 36s, 66s, 96s));
  EXPECT_EQ(unit.all<DiallingAbandoned>().size(), 1U);
}

TEST(IvsRedial, PushesTheSameMsdAgain) {
  Unit unit({.mode = modem::Initiation::pull});
  unit.hear(request);
  unit.application.disconnected(Release::normal);
  unit.wait(5s);
  unit.application.connected();
  unit.hear_silence(1s);
  unit.hear(request);
  EXPECT_GE(unit.count_sent({ControlType::send}), 2);
  EXPECT_EQ(unit.all<MsdPrepared>().at(1).second.number, 1);
}

TEST(IvsRedial, DependsOnHowFarTheCallGotAndHowItEnded) {
  const auto redials = [](const modem::Signal& heard, Release release, const Settings& settings = {}) {
    Unit unit(settings);
    unit.hear(heard);
    unit.application.disconnected(release);
    return unit.all<Disconnected>().at(0).second.will_redial;
  };
  const modem::Signal past_t5(48000);
  EXPECT_FALSE(redials(link_transfer, Release::normal));
  EXPECT_FALSE(redials(link_transfer, Release::abnormal));
  EXPECT_TRUE(redials(link_transfer, Release::abnormal, {.redial_after_ack = true}));
  EXPECT_FALSE(redials(past_t5, Release::normal));
  EXPECT_TRUE(redials(past_t5, Release::abnormal));
}

TEST(IvsRedial, APsapThatTurnedTheMsdDownAndHungUpIsNotCalledAgainButMayCallBack) {
  for (const Release release : {Release::normal, Release::abnormal}) {
    Unit unit({}, Trigger::automatic, false);
    unit.application.connected(Delivery::turned_down);
    unit.application.disconnected(release);
    EXPECT_EQ(unit.all<Disconnected>().at(0).second.will_redial, release == Release::abnormal);
    EXPECT_TRUE(unit.application.incoming_call());
  }
}

TEST(IvsRedial, ABusyPsapThatHasTheMsdIsNotCalledAgain) {
  Unit unit({}, Trigger::automatic, false);
  unit.application.disconnected(Release::busy_with_msd);
  unit.wait(10min);
  EXPECT_EQ(unit.all<Dial>().size(), 1U);
  EXPECT_EQ(unit.all<MsdAccepted>().size(), 1U);
  EXPECT_THAT(unit.all<Connected>(), IsEmpty());
}

TEST(IvsRedial, AFirstCallIsTriedASetNumberOfTimes) {
  Unit unit({.first_call_attempts = 7}, Trigger::automatic, false);
  unit.refuse_calls(10min);
  EXPECT_EQ(unit.all<Dial>().size(), 7U);
}

TEST(IvsCallback, IsAnEcallOnlyOnceThePsapAsksForAnMsd) {
  for (const bool asked : {false, true}) {
    Unit unit;
    unit.hear(whole_transfer);
    unit.application.disconnected(Release::normal);
    unit.wait(3min);
    ASSERT_TRUE(unit.application.incoming_call());
    unit.application.connected();
    EXPECT_TRUE(unit.application.speech_open());
    unit.hear(asked ? request : modem::Signal(8000));
    EXPECT_EQ(unit.all<MsdPrepared>().back().second.number, asked ? 2 : 1);
    unit.application.disconnected(Release::abnormal);
    EXPECT_EQ(unit.all<Disconnected>().back().second.will_redial, asked);
  }
}

TEST(IvsCallback, EndsWithNoRedialAfterASignalledMsd) {
  Unit unit;
  unit.hear(whole_transfer);
  unit.application.disconnected(Release::normal);
  ASSERT_TRUE(unit.application.incoming_call());
  unit.application.connected();
  EXPECT_FALSE(unit.application.signal_msd().empty());
  unit.application.disconnected(Release::normal);
  EXPECT_FALSE(unit.all<Disconnected>().back().second.will_redial);
}

TEST(IvsApplication, TheOccupantCanEndOnlyATestCallOrAManualOneThatHasNotConnected) {
  EXPECT_FALSE(Unit({}, Trigger::automatic, false).application.hang_up());
  EXPECT_TRUE(Unit({}, Trigger::manual, false).application.hang_up());
  EXPECT_FALSE(Unit({}, Trigger::manual).application.hang_up());
  EXPECT_TRUE(Unit({}, Trigger::test).application.hang_up());
}

TEST(IvsApplication, OnlyAnEmergencyInterruptsAndOnlyATestCall) {
  EXPECT_TRUE(Unit({}, Trigger::test).application.trigger(Trigger::automatic));
  EXPECT_FALSE(Unit({}, Trigger::manual).application.trigger(Trigger::automatic));
  EXPECT_FALSE(Unit({}, Trigger::automatic).application.trigger(Trigger::test));
}

}  // namespace
}  // namespace ecall::ivs
