#include "ecall/base/random.h"
#include "ecall/lab/conform/application.h"
#include "ecall/lab/conform/own_end.h"
#include "ecall/lab/conform/session_case.h"
#include "ecall/lab/conform/steps.h"
#include "ecall/modem/signals.h"

namespace ecall::lab::conform {
namespace psap_steps {
namespace {

using namespace std::chrono_literals;
using namespace steps;

/// Has every sync pulse in place, and its frames from eight payloads in turn, so that no CRC can pass.
Script::Signal garbled_signal() {
  base::Random random(1);
  std::array<Script::Signal, 8> signals;
  for (auto& signal : signals) {
    modem::Payload payload{};
    for (auto& byte : payload) byte = static_cast<std::uint8_t>(random.bits());
    signal = modem::msd_signal(payload);
  }
  Script::Signal mixed(signals[0].size());
  for (std::size_t i = 0; i < mixed.size(); ++i) mixed[i] = signals[i / modem::frame_samples % signals.size()][i];
  return mixed;
}

/// Of a version that does not exist, and longer than a payload.
modem::Payload unreadable_payload() {
  modem::Payload payload{};
  payload.fill(0xFF);
  return payload;
}

// Shown by audio

void transfer(Script& far) {
  await_request(far);
  deliver(far);
  const auto answer = far.expect(accepted.type, 5s).message;
  far.require(answer == accepted || answer == clear_down, "set reserved bits in the application-layer ACK");
  far.expect_silence(3s, "its acknowledgements");
}

void late_send(Script& far) {
  far.expect_call_kept(7s);
  transfer(far);
}

void no_msd(Script& far) {
  far.expect_expiry("T8", await_request(far).start, 20s);
  far.expect_call_kept(2s);
}

void unreadable_msd(Script& far) {
  await_request(far);
  deliver(far, unreadable_payload());
  far.expect_no(accepted.type, 6s);
  far.expect_call_kept(0s);
}

void bad_crc(Script& far) {
  await_request(far);
  far.play(garbled_signal());
  far.expect(nack.type, 2s);
  far.expect_no(ack.type, 10s);
  far.expect_call_kept(0s);
}

void lost_uplink(Script& far) {
  await_request(far);
  far.play(garbled_signal());
  far.expect(nack.type, 2s);
  far.fall_silent();
  far.expect(start.type, 13s);
  deliver(far);
}

// Shown by our own application

using Own = OwnEnd<psap::Application, psap::Event>;

void muting(Own& own, Script& far) {
  await_request(far);
  own.expect_speech(false, "while it asked");
  far.wait(1s);
  deliver(far);
  far.expect_silence(5s, "its acknowledgements");
  own.expect_speech(true, "after the transfer");
}

void unmute_t4(Own& own, Script& far) {
  far.wait(4800ms);
  own.expect_speech(false, "until T4");
  far.wait(400ms);
  own.expect_speech(true, "after T4");
}

void new_msd(Own& own, Script& far) {
  transfer(far);
  own.application().request_msd();
  far.expect(start.type, 1s);
  deliver(far);
  far.expect(accepted.type, 5s);
}

void clearing(Own& own, Script& far) {
  transfer(far);
  far.expect_no(start.type, 1s);
  own.application().clear_down();
  far.require(far.expect(clear_down.type, 1s).message == clear_down, "sent another value than the clear-down");
  far.expect_hang_up(3s);
}

}  // namespace
}  // namespace psap_steps

std::vector<Case> psap_application_cases(const Setup& setup) {
  using namespace psap_steps;
  std::vector<Case> cases;
  const auto by_audio = [&](const std::string& name, auto* run, modem::Samples time, const char* purpose,
                            const char* rule, const modem::Payload& payload = steps::example_payload()) {
    if (setup.rig) {
      return cases.push_back(
          session_case("application/psap/" + name, purpose, rule, in_band_plan(Side::psap, rule, time, run), setup));
    }
    cases.push_back(scripted_case("application/psap/" + name, purpose, rule, [=] {
      Script far = steps::call_with_psap(setup, payload);
      run(far);
    }));
    cases.back().tests_outside = setup.psap_command.has_value();
  };
  const auto from_inside = [&](const std::string& name, auto* run, const char* purpose, const char* rule) {
    cases.push_back(scripted_case("application/psap/" + name, purpose, rule, [=] {
      Own own("PSAP", psap::Application(setup.psap));
      run(own, own.far());
    }));
  };
  by_audio("transfer", transfer, 8s, "The IVS does all as it should",
           "The PSAP sends START, ACK, and the application-layer ACK or the clear-down, and then stops.");
  by_audio("late-send", late_send, 15s, "The IVS first sends SEND after T4", "The PSAP still fetches the MSD.");
  by_audio("no-msd", no_msd, 24s, "The IVS never answers START",
           "The PSAP stops at T8, give or take 1 s, and keeps the call.");
  by_audio("unreadable-msd", unreadable_msd, 11s, "The IVS sends bytes that are no MSD",
           "The PSAP gives the link-layer ACK alone, and keeps the call.", unreadable_payload());
  by_audio("bad-crc", bad_crc, 14s, "The IVS sends a signal whose CRC cannot pass", "The PSAP sends NACK, and no ACK.");
  by_audio("lost-uplink", lost_uplink, 9s, "The IVS falls silent in mid-transfer",
           "The PSAP asks again, and acknowledges the next transmission.");
  from_inside("muting", muting, "Speech around a transfer", "It is muted for the transfer, and passes after it.");
  from_inside("unmute/t4", unmute_t4, "Speech when no SEND comes", "It is muted until T4, and passes after it.");
  from_inside("new-msd", new_msd, "The operator asks again", "The PSAP fetches and acknowledges another MSD.");
  from_inside("clear-down", clearing, "The operator clears down", "The PSAP sends the clear-down, and hangs up.");
  return cases;
}

}  // namespace ecall::lab::conform
