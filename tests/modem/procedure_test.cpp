#include <gmock/gmock.h>

#include "ecall/modem/ivs.h"
#include "ecall/modem/psap.h"
#include "ecall/modem/wire/layout.h"
#include "support/modem.h"

namespace ecall::modem {
namespace {

using namespace std::chrono_literals;

/// Both ends and the two lines. The PSAP answers every MSD with the higher-layer value 2.
struct Call {
  Call(std::string_view up, std::string_view down) : uplink(up, 1), downlink(down, 2) {}

  void run(Samples duration) {
    for (auto frames = duration / Frames{1}; frames > 0; --frames) {
      ivs_log.add(ivs.process(to_ivs, to_ivs));
      const Events events = psap.process(to_psap, to_psap);
      psap_log.add(events);
      if (std::ranges::any_of(events, [](const Event& event) { return std::holds_alternative<MsdReceived>(event); })) {
        psap.send_higher_layer_ack(2);
      }
      std::swap(to_ivs, to_psap);
      uplink.process(to_psap, to_psap);
      downlink.process(to_ivs, to_ivs);
    }
  }

  void expect_delivered() const {
    ASSERT_EQ(psap_log.all<MsdReceived>().size(), 1U);
    EXPECT_EQ(psap_log.all<MsdReceived>()[0].bytes, payload);
    EXPECT_EQ(ivs_log.all<MsdAcknowledged>().size(), 1U);
    ASSERT_EQ(ivs_log.all<HigherLayerAck>().size(), 1U);
    EXPECT_EQ(ivs_log.all<HigherLayerAck>()[0].value, 2);
    EXPECT_FALSE(ivs.transmitting() || psap.transmitting());
  }

  Payload payload = random_payload(1);
  Ivs ivs{payload};
  Psap psap;
  codecs::Line uplink;
  codecs::Line downlink;
  Frame to_ivs{};
  Frame to_psap{};
  EventLog ivs_log;
  EventLog psap_log;
};

/// What one end does on hearing `script`.
template <typename End>
EventLog answer(End& end, const Signal& script, Signal* sent = nullptr) {
  EventLog log;
  for_each_frame(script + Signal(frame_samples * 3), [&](FrameIn heard) {
    Frame out{};
    log.add(end.process(heard, out));
    if (sent != nullptr) sent->insert(sent->end(), out.begin(), out.end());
  });
  return log;
}

EventLog ivs_hearing(const Signal& script) {
  Ivs ivs(random_payload(1));
  return answer(ivs, script);
}

Signal starts(int count) { return control_signal({ControlType::start}, count); }
Signal nacks(int count) { return control_signal({ControlType::nack}, count); }
Signal acks(int count) { return control_signal({ControlType::ack}, count); }

/// For each beginning, how many whole messages the IVS had heard.
std::vector<std::int64_t> beginnings(const EventLog& log) {
  std::vector<std::int64_t> counts;
  for (const MsdStarted& started : log.all<MsdStarted>()) counts.push_back(started.start.count() / control_samples);
  return counts;
}

TEST(Procedure, PushAndPullCallsComplete) {
  for (const bool push : {true, false}) {
    Call call("amr-12.2", "amr-12.2");
    push ? call.ivs.push() : call.psap.request_msd();
    call.run(10s);
    call.expect_delivered();
    EXPECT_EQ(call.ivs_log.sent(ControlType::send) > 0, push);
    EXPECT_EQ(call.psap_log.sent(ControlType::ack), 5);
    EXPECT_EQ(call.psap_log.sent(ControlType::hlack), 5);
    EXPECT_EQ(call.ivs_log.all<MsdStarted>().size(), 1U);
  }
}

TEST(Procedure, InvertedLinesMakeNoDifference) {
  Call call("amr-7.4,invert", "amr-7.4,invert");
  call.ivs.push();
  call.run(10s);
  call.expect_delivered();
  EXPECT_TRUE(call.psap_log.all<MsdReceived>().at(0).line.inverted);
}

TEST(Procedure, AMissedSyncFrameIsSentAgain) {
  Call call("amr-12.2,gap:1300@1.2", "amr-12.2");
  call.psap.request_msd();
  call.run(12s);
  call.expect_delivered();
  EXPECT_EQ(call.ivs_log.all<MsdStarted>().size(), 2U);
  EXPECT_TRUE(call.psap_log.all<MsdReceived>().at(0).sync_frame);
}

TEST(Procedure, ALongFailureFallsBackToRobustMode) {
  // The uplink lets through the fragments, which keep the PSAP sending NACK, and no data of the first attempt.
  Call call("clean,delay:0", "clean,delay:0");
  call.psap.request_msd();
  for (int frame = 0; frame < 1200; ++frame) {
    call.run(Frames{1});
    const auto started = call.ivs_log.all<MsdStarted>();
    if (started.size() != 1) continue;
    const std::int64_t position = std::int64_t{frame} * frame_samples - started[0].start.count();
    for (int number = 0; number < 40; ++number) {
      const Field field = field_at(Mode::fast, number);
      if (position >= field.start && position + frame_samples <= field.end) call.to_psap = {};
    }
  }
  call.expect_delivered();
  EXPECT_EQ(call.psap_log.all<ReceptionFailed>().at(0).cause, ReceptionFailed::Cause::versions_exhausted);
  EXPECT_EQ(call.psap_log.all<MsdReceived>().at(0).mode, Mode::robust);
}

TEST(Procedure, AHigherLayerAckStandsInForLostAcks) {
  Call call("amr-12.2", "amr-12.2,gap:1700@2.8");
  call.psap.request_msd();
  call.run(10s);
  call.expect_delivered();
  EXPECT_EQ(call.ivs_log.all<MsdAcknowledged>().at(0).at, call.ivs_log.all<HigherLayerAck>().at(0).at);
}

TEST(Procedure, ASecondRequestFetchesANewMsd) {
  for (const Samples pause : {Samples{4s}, Samples{15s}}) {
    Call call("amr-12.2", "amr-12.2");
    call.ivs.push();
    call.run(pause);
    call.ivs.set_msd(random_payload(2));
    call.psap.request_msd();
    call.run(15s);
    const auto received = call.psap_log.all<MsdReceived>();
    ASSERT_EQ(received.size(), 2U);
    EXPECT_EQ(received[0].bytes, random_payload(1));
    EXPECT_EQ(received[1].bytes, random_payload(2));
    EXPECT_EQ(call.ivs_log.all<MsdRequested>().size(), 2U);
    EXPECT_EQ(call.ivs_log.all<HigherLayerAck>().size(), 2U);
  }
}

TEST(IvsProcedure, SendsFiveSendsAtMostAndStopsOnHearingThePsap) {
  Ivs unanswered;
  unanswered.push();
  Signal sent;
  answer(unanswered, Signal(8 * control_samples), &sent);
  Signal expected = control_signal({ControlType::send}, 5);
  expected.resize(sent.size());
  EXPECT_EQ(sent, expected);

  Ivs answered;
  answered.push();
  EXPECT_EQ(answer(answered, Signal(1000) + starts(1) + Signal(4 * control_samples)).sent(ControlType::send), 2);
}

TEST(IvsProcedure, BeginsAfterTheThirdStartAndAgainAfterTheSeventhAndEveryThird) {
  EXPECT_THAT(beginnings(ivs_hearing(starts(2) + Signal(8000))), ::testing::IsEmpty());
  EXPECT_THAT(beginnings(ivs_hearing(starts(14))), ::testing::ElementsAre(3, 7, 10, 13));
}

TEST(IvsProcedure, NeedsThreePreamblesOnTheGrid) {
  const Signal pause(100);
  EXPECT_THAT(beginnings(ivs_hearing(starts(2) + pause + starts(2) + pause + starts(2))), ::testing::IsEmpty());
}

TEST(IvsProcedure, SendsTheStandardSignalMovedBy87SamplesEachTime) {
  Ivs ivs(random_payload(1));
  Signal sent;
  const auto started = answer(ivs, starts(11), &sent).all<MsdStarted>();
  ASSERT_EQ(started.size(), 3U);
  const Signal expected = msd_signal(random_payload(1), Mode::fast, 1);
  EXPECT_TRUE(std::equal(expected.begin(), expected.end(), sent.begin() + started[0].start.count()));
  for (std::size_t n = 0; n < started.size(); ++n) {
    EXPECT_EQ(static_cast<std::size_t>(started[n].start.count() % frame_samples), 87 * (n + 1) % frame_samples);
  }
}

TEST(IvsProcedure, GoesRobustAfterTenNacks) {
  for (const int count : {9, 10}) {
    const EventLog log = ivs_hearing(starts(3) + nacks(count) + starts(3));
    ASSERT_THAT(beginnings(log), ::testing::ElementsAre(3, 6 + count));
    EXPECT_EQ(log.all<MsdStarted>()[1].mode, count == 10 ? Mode::robust : Mode::fast);
  }
}

TEST(IvsProcedure, NeedsTwoAcksInARowAfterAStart) {
  const auto acknowledged = [](const Signal& script) { return ivs_hearing(script).all<MsdAcknowledged>().size(); };
  EXPECT_EQ(acknowledged(acks(5)), 0U);
  EXPECT_EQ(acknowledged(starts(3) + acks(1) + nacks(1) + acks(1)), 0U);
  EXPECT_EQ(acknowledged(starts(3) + acks(2)), 1U);
}

TEST(IvsProcedure, CountsAHigherLayerValueHeardTwice) {
  const auto hlacks = [](std::uint8_t value, int count) { return control_signal({ControlType::hlack, value}, count); };
  EXPECT_TRUE(ivs_hearing(hlacks(1, 1) + hlacks(2, 1)).all<HigherLayerAck>().empty());
  const auto counted = ivs_hearing(hlacks(0, 5) + hlacks(2, 5)).all<HigherLayerAck>();
  ASSERT_EQ(counted.size(), 2U);
  EXPECT_EQ(counted[0].value, 0);
  EXPECT_EQ(counted[1].value, 2);
}

TEST(IvsProcedure, FollowsATimingJumpAndGivesUpOnSilence) {
  EXPECT_EQ(ivs_hearing(starts(3) + nacks(1) + Signal(480) + acks(2)).all<MsdAcknowledged>().size(), 1U);
  Ivs ivs;
  const auto gave_up = answer(ivs, starts(3) + Signal(40000)).all<GaveUp>();
  ASSERT_EQ(gave_up.size(), 1U);
  EXPECT_NEAR(to_seconds(gave_up[0].at), 3.6, 0.05);
  EXPECT_FALSE(ivs.transmitting());
}

TEST(PsapProcedure, SendsUpTo500StartsWithNoGap) {
  Psap psap;
  psap.request_msd();
  Signal sent;
  const EventLog log = answer(psap, Signal(502 * control_samples), &sent);
  Signal expected = starts(500);
  expected.resize(sent.size());
  EXPECT_TRUE(sent == expected);
  EXPECT_EQ(log.all<GaveUp>().size(), 1U);
}

TEST(PsapProcedure, GoesBackToStartWhenTheFragmentsStop) {
  Psap psap;
  psap.request_msd();
  Signal broken_off = msd_signal(random_payload(1), Mode::fast, 1);
  broken_off.resize(6000);
  const auto sent = answer(psap, broken_off + Signal(24000)).all<ControlSent>();
  EXPECT_EQ(sent.at(2).message.type, ControlType::nack);
  EXPECT_EQ(sent.back().message.type, ControlType::start);
}

}  // namespace
}  // namespace ecall::modem
