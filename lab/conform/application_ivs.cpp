#include "ecall/lab/conform/application.h"
#include "ecall/lab/conform/own_end.h"
#include "ecall/lab/conform/session_case.h"
#include "ecall/lab/conform/steps.h"

namespace ecall::lab::conform {
namespace ivs_steps {
namespace {

using namespace std::chrono_literals;
using namespace steps;

// Shown by audio

void transfer(Script& far, const Setup& setup) {
  const auto payload = fetch_msd(far);
  far.require(setup.rig || payload == example_payload(), "sent other bytes than it was given");
  far.require(msd::try_decode(payload).content.has_value(), "sent bytes that are no MSD");
  far.send(accepted, 5);
  far.expect_call_kept(6s);
  far.expect_silence(0s, "the application-layer ACK");
}

void no_answer(Script& far, const Setup& setup) {
  const auto first = expect_first_send(far, setup);
  far.expect_silence_by(first.start + 2100ms, "T3, which is 2 s");
  far.expect_call_kept(8s);
  far.expect_silence(0s, "T3, which is 2 s");
}

void late_request(Script& far, const Setup& /*setup*/) {
  far.expect_call_kept(8s);
  fetch_msd(far);
}

void endless_nack(Script& far, const Setup& /*setup*/) {
  far.expect_expiry("T7", request_msd(far).start, 20s);
  far.expect_call_kept(2s);
}

void lost_downlink(Script& far, const Setup& /*setup*/) {
  request_msd(far);
  far.send(nack, 2);
  far.expect_silence(5s, "5 s of silence from the PSAP");
  fetch_msd(far);
}

void no_application_ack(Script& far, const Setup& /*setup*/) {
  fetch_msd(far);
  far.expect_call_kept(8s);
  far.expect_silence(0s, "the link-layer ACK");
  fetch_msd(far);
}

void new_msd(Script& far, const Setup& /*setup*/) {
  const auto first = fetch_msd(far);
  far.send(accepted, 5);
  far.wait(2s);
  expect_update(far, first, fetch_msd(far));
}

void cleared_down(Script& far, const Setup& /*setup*/) {
  fetch_msd(far);
  far.expect_call_kept(0s);
  far.send(clear_down, 5);
  far.expect_hang_up(2s);
}

// Shown by our own application

using Own = OwnEnd<ivs::Application, ivs::Event>;

void muting(Own& own, Script& far) {
  own.expect_speech(false, "when the call connected");
  fetch_msd(far);
  own.expect_speech(false, "before the application-layer ACK");
  far.send(accepted, 5);
  own.expect_speech(true, "after the application-layer ACK");
  request_msd(far);
  own.expect_speech(false, "for a second transfer");
}

void unmute_t5(Own& own, Script& far) {
  far.wait(4800ms);
  own.expect_speech(false, "until T5");
  far.wait(400ms);
  own.expect_speech(true, "after T5");
}

void unmute_t6(Own& own, Script& far) {
  fetch_msd(far);
  const auto acknowledged = far.expect_silence(0s, "five ACKs");
  far.wait(acknowledged + 4700ms - far.now());
  own.expect_speech(false, "until T6");
  far.wait(600ms);
  own.expect_speech(true, "after T6");
}

void unmute_t7(Own& own, Script& far) {
  const auto began = request_msd(far).start;
  far.wait(began + 19700ms - far.now());
  own.expect_speech(false, "until T7");
  far.wait(600ms);
  own.expect_speech(true, "after T7");
}

void redial(Own& own, Script& far) {
  request_msd(far);
  far.fall_silent();
  own.application().disconnected(ivs::Release::abnormal);
  far.require(own.count_until<ivs::Dial>(own.now() + 4900ms) == 0, "redialled before 5 s");
  far.require(own.count_until<ivs::Dial>(own.now() + 5s) == 1, "did not redial after 5 s");
  far.wait(5s);
  own.application().connected();
  far.expect(send.type, 2s);
  far.require(fetch_msd(far) == example_payload(), "changed an MSD that was never acknowledged");
}

void redial_window(Own& own, Script& far) {
  far.wait(1s);
  for (const auto after : {5s, 35s, 65s, 95s}) {
    own.application().disconnected(ivs::Release::abnormal);
    far.require(own.count_until<ivs::Dial>(own.now() + after - 1s) == 0, "redialled too soon");
    far.require(own.count_until<ivs::Dial>(own.now() + after) == 1, "did not redial every 30 s");
  }
  own.application().disconnected(ivs::Release::abnormal);
  far.require(own.count_until<ivs::Dial>(1h) == 0, "redialled after 120 s");
}

void no_redial(Own& own, Script& far) {
  fetch_msd(far);
  own.application().disconnected(ivs::Release::normal);
  far.require(own.count_until<ivs::Dial>(1h) == 0, "redialled");
}

void callback(Own& own, Script& far) {
  cleared_down(far, {});
  far.require(own.application().incoming_call(), "did not answer the callback");
  own.application().connected();
  own.expect_speech(true, "in the callback");
  fetch_msd(far);
}

void callback_t9(Own& own, Script& far) {
  cleared_down(far, {});
  own.application().advance_to(own.now() + 59min);
  far.require(own.application().incoming_call(), "did not answer within T9");
  own.application().disconnected(ivs::Release::normal);
  own.application().advance_to(own.now() + 120min);
  far.require(!own.application().incoming_call(), "answered after T9");
}

void longest_call(Own& own, Script& far) {
  fetch_msd(far);
  far.require(own.count_until<ivs::HangUp>(1h - 1s) == 0, "hung up before T2");
  far.require(own.count_until<ivs::HangUp>(1h) == 1, "did not hang up at T2");
  far.require(own.count_until<ivs::Dial>(2h) == 0, "redialled");
}

}  // namespace
}  // namespace ivs_steps

std::vector<Case> ivs_application_cases(const Setup& setup) {
  using namespace ivs_steps;
  std::vector<Case> cases;
  const auto by_audio = [&](const std::string& name, auto* run, modem::Samples time, const char* purpose,
                            const char* rule) {
    if (setup.rig) {
      Plan plan = in_band_plan(Side::ivs, rule, time, [=](Script& far) { run(far, setup); });
      plan.needs_sip = run == cleared_down;  // a cable does not show a hang-up
      return cases.push_back(session_case("application/ivs/" + name, purpose, rule, plan, setup));
    }
    cases.push_back(scripted_case("application/ivs/" + name, purpose, rule, [=] {
      Script far = steps::call_with_ivs(setup);
      run(far, setup);
    }));
    cases.back().tests_outside = setup.ivs_command.has_value();
  };
  const auto from_inside = [&](const std::string& name, auto* run, const char* purpose, const char* rule) {
    cases.push_back(scripted_case("application/ivs/" + name, purpose, rule, [=] {
      Own own("IVS", connected_ivs(setup.ivs, steps::example_payload()));
      run(own, own.far());
    }));
  };
  by_audio("transfer", transfer, 14s, "The PSAP does all as it should",
           "The IVS sends its bytes, stops at the ACKs, and keeps the call.");
  by_audio("no-answer", no_answer, 16s, "The PSAP never answers", "SEND stops within T3, and the IVS keeps the call.");
  by_audio("late-request", late_request, 15s, "The PSAP first asks after T5", "The IVS still sends the MSD.");
  by_audio("endless-nack", endless_nack, 30s, "The PSAP sends NACK for ever",
           "The IVS stops at T7, give or take 1 s, and keeps the call.");
  by_audio("lost-downlink", lost_downlink, 11s, "The PSAP falls silent in mid-transfer",
           "The IVS stops within 5 s, and answers a new request.");
  by_audio("no-application-ack", no_application_ack, 20s, "The PSAP leaves out the application-layer ACK",
           "The IVS keeps the call in silence, and answers a new request.");
  by_audio("new-msd", new_msd, 16s, "The PSAP asks again",
           "The message identifier is one higher, and the time the same.");
  by_audio("clear-down", cleared_down, 8s, "The PSAP clears down", "The IVS hangs up within 2 s of the last message.");
  from_inside("muting", muting, "Speech around two transfers", "It is muted for each, and passes between them.");
  from_inside("unmute/t5", unmute_t5, "Speech when no START comes", "It is muted until T5, and passes after it.");
  from_inside("unmute/t6", unmute_t6, "Speech when no application-layer ACK comes",
              "It is muted until T6, and passes after it.");
  from_inside("unmute/t7", unmute_t7, "Speech when no ACK comes", "It is muted until T7, and passes after it.");
  from_inside("redial/drop", redial, "The call drops in mid-transfer",
              "The IVS redials after 5 s, sends SEND, and delivers the same MSD.");
  from_inside("redial/window", redial_window, "Every redial fails", "The IVS tries every 30 s, for 120 s.");
  from_inside("redial/after-ack", no_redial, "The PSAP hangs up after the ACK", "The IVS does not redial.");
  from_inside("callback/answer", callback, "The PSAP calls back",
              "The IVS answers with the speech open, and sends an MSD when asked.");
  from_inside("callback/t9", callback_t9, "The PSAP calls back late", "The IVS answers within T9, and not after it.");
  from_inside("longest-call", longest_call, "The PSAP never hangs up", "The IVS does at T2, and does not redial.");
  if (setup.rig) move_redial_cases_to_rig(cases, setup);
  return cases;
}

}  // namespace ecall::lab::conform
