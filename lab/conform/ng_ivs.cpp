#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "ecall/lab/conform/call_rules.h"
#include "ecall/lab/conform/ng.h"
#include "ecall/lab/conform/session_case.h"
#include "ecall/lab/conform/steps.h"

namespace ecall::lab::conform {
namespace ng_ivs_steps {
namespace {

using namespace std::chrono_literals;
using namespace steps;
using ivs::Trigger;

constexpr Rule sets_up{"no-msd-in-invite", "RFC 8147, 6", "The INVITE carries the MSD, and the 200 gets an ACK."};
constexpr Rule updates{
    "wrong-update", "TS 34.229-1, C.47; EN 15722",
    "A request brings an MSD in an INFO, with the message identifier one higher and the time the same."};
constexpr Rule declines{
    "no-action-result", "RFC 8147, 9.1.1.2",
    "An unknown action gets an actionResult with success=\"false\" and a reason, and the call goes on."};
constexpr Rule takes_busy{"redial-after-busy", "RFC 8147, 6",
                          "A refusal with a positive ack gets an ACK, and the unit does not call again."};
constexpr Rule takes_refusal{
    "wrong-redial", "RFC 8147, 6; EN 16062, 7.12.13",
    "A refusal gets an ACK. If the unit calls again, that call has an MSD of the same incident."};
constexpr Rule waits{"gave-up-ringing", "RFC 3261, 13.2.2.1",
                     "The unit waits through 8 s of ringing, and then takes the answer."};
constexpr Rule bears_hold{"hold-ends-call", "RFC 3264, 8.4",
                          "The unit answers both offers, keeps the call, and sends audio again after the hold."};

void placed(Session& far, Trigger kind) {
  far.check(sets_up);
  far.await_call(kind);
  const auto& msd = far.invite().msd;
  if (!msd) return far.require(false, "put no MSD into its INVITE");
  far.answer(msd::try_decode(*msd).content.has_value());
  far.wait(1s);
}

/// Gives the unit's own INFO.
const sip::Content& expect_reply(Session& far) {
  far.require(far.hears_response("INFO") != nullptr, "gave no response to the INFO");
  const sip::Message* reply =
      far.hears_sip([](const sip::Message& one) { return one.is_request("INFO") && !one.content.packings.empty(); });
  far.require(reply != nullptr, "sent no INFO of its own");
  return reply->content;
}

void updated(Session& far, int times) {
  auto before = far.answer_ng_call(Trigger::test);
  far.check(updates);
  for (; times > 0; --times) {
    far.expect_call_kept(500ms);
    far.act(&sip::Agent::request_msd);
    const sip::Content& reply = expect_reply(far);
    for (const auto& result : reply.control ? reply.control->results : std::vector<sip::ActionResult>{}) {
      if (!reply.msd && (result.reason == "unable" || result.reason == "damaged"))
        throw NotShown("the unit declines as " + result.reason + ", which it may: see that it can build an MSD");
    }
    if (!reply.msd) return far.require(false, "sent an INFO with no MSD");
    expect_update(far, before, reply.msd->bytes);
    before = reply.msd->bytes;
  }
}

void unknown_request(Session& far) {
  far.answer_ng_call(Trigger::test);
  far.check(declines);
  far.expect_call_kept(500ms);
  far.act([](sip::Agent& agent, sip::CallId call) { agent.request_action(call, "no-such-action"); });
  const auto& block = expect_reply(far).control;
  far.require(block && std::ranges::count(block->results, false, &sip::ActionResult::success) > 0,
              "reported no failure");
  far.expect_call_kept(1s);
}

/// Whether the unit pushes is left open.
void fall_back(Session& far, std::optional<bool> ack) {
  const auto signalled = far.await_ng_call(Trigger::test);
  far.check(falls_back);
  far.answer(ack);
  far.hears(send.type, 1s);
  const auto in_band = fetch_msd(far);
  far.require(msd::try_decode(in_band).content.has_value(), "sent bytes that are no MSD");
  far.send(accepted, 5);
}

void busy(Session& far, int status) {
  far.await_ng_call(Trigger::automatic);
  far.check(takes_busy);
  far.refuse(status, true);
  far.require(!far.hears_call(far.settings().redial_wait), "called again");
  far.judging().summary = fmt::format("no new call in {:g} s", modem::to_seconds(far.settings().redial_wait));
}

void refused(Session& far) {
  const auto first = far.await_ng_call(Trigger::automatic);
  far.check(takes_refusal);
  far.refuse(sip::status::temporarily_unavailable, std::nullopt);
  far.judging().summary = "it did not call again here, and may have tried another domain";
  if (!far.hears_call(far.settings().redial_wait)) return;
  expect_same_incident(far, first, far.invite().msd.value_or(std::vector<std::uint8_t>{}));
  far.answer(true);
  far.judging().summary = "it called again, with the MSD";
}

void cleared_down(Session& far) {
  far.answer_ng_call(Trigger::automatic);
  far.check(stays_cleared);
  far.wait(1s);
  expect_final_clear_down(far);
}

void dropped(Session& far) {
  const auto first = far.await_ng_call(Trigger::automatic);
  far.answer(std::nullopt);
  far.expect_call_kept(500ms);
  far.check(redials);
  far.hang_up();
  far.require(far.hears_call(redial_window), "did not call again");
  expect_same_incident(far, first, far.invite().msd.value_or(std::vector<std::uint8_t>{}));
  far.answer(true);
}

void called_back(Session& far) {
  far.answer_ng_call(Trigger::automatic);
  far.wait(1s);
  far.hang_up();
  far.wait(2s);
  far.check(answers_callback);
  expect_callback_answered(far);
}

/// 425 Hz, for 1 s in every 5 (ETSI TR 101 041).
Script::Signal ringing_tone() {
  Script::Signal tone(10 * modem::sample_rate);
  for (std::size_t i = 0; i < tone.size(); ++i) {
    const double time = modem::to_seconds(modem::Samples(i));
    if (std::fmod(time, 5) < 1) tone[i] = static_cast<std::int16_t>(4000 * std::sin(2 * std::numbers::pi * 425 * time));
  }
  return tone;
}

void ringback(Session& far) {
  far.await_ng_call(Trigger::test);
  far.check(waits);
  far.act(&sip::Agent::ring);
  far.play(ringing_tone());
  far.wait(8s);
  far.require(far.line().calls().ringing(), "gave the call up while it rang");
  far.fall_silent();
  far.answer(true);
  far.expect_call_kept(1s);
}

/// A unit may refuse the hold.
void held(Session& far) {
  far.answer_ng_call(Trigger::test);
  far.expect_call_kept(1200ms);
  const bool sent_audio = far.hears_rtp();
  far.check(bears_hold);
  for (const bool hold : {true, false}) {
    far.act([hold](sip::Agent& agent, sip::CallId call) { agent.hold(call, hold); });
    far.require(far.hears_response("INVITE") != nullptr, "gave no final response to the re-INVITE");
    far.expect_call_kept(2s);
  }
  far.require(!sent_audio || far.hears_rtp(), "sends no audio after the hold");
}

}  // namespace
}  // namespace ng_ivs_steps

std::vector<Case> ng_ivs_cases(const Setup& setup) {
  using namespace ng_ivs_steps;
  const rig::RigSettings settings = setup.rig ? setup.rig->settings() : rig::RigSettings{};
  std::vector<Case> cases;
  const auto add = [&](const std::string& name, const std::string& purpose, std::string_view rule, modem::Samples time,
                       const std::function<void(Session&)>& run) {
    cases.push_back(session_case("ng/ivs/" + name, purpose, std::string(rule),
                                 {Side::ivs, Findings::ng_ecall, true, time, run}, setup));
  };
  for (const Trigger kind : {Trigger::manual, Trigger::automatic, Trigger::test}) {
    add(std::string(name(kind)), fmt::format("The unit places its {} call", name(kind)),
        "The URN, the MSD's flags, its packing and the offer are right, and the 200 gets an ACK.", 2s,
        [kind](Session& far) { placed(far, kind); });
  }
  add("update", "The PSAP asks for the MSD", updates.expected, 2s, [](Session& far) { updated(far, 1); });
  add("second-update", "The PSAP asks twice", updates.expected, 2s, [](Session& far) { updated(far, 2); });
  add("unknown-request", "The PSAP asks for what no unit can do", declines.expected, 2s, unknown_request);
  add("no-ack", "The PSAP answers with no ack", falls_back.expected, 9s,
      [](Session& far) { fall_back(far, std::nullopt); });
  add("negative-ack", "The PSAP cannot use the MSD", falls_back.expected, 9s,
      [](Session& far) { fall_back(far, false); });
  for (const int status : {486, 600, 603}) {
    add(fmt::format("busy/{}", status), fmt::format("The PSAP refuses with {}, and a positive ack", status),
        takes_busy.expected, settings.redial_wait + 2s, [status](Session& far) { busy(far, status); });
  }
  add("refused", "The PSAP refuses with 480, and no ack", takes_refusal.expected, settings.redial_wait + 2s, refused);
  add("clear-down", "The PSAP hangs up", stays_cleared.expected, wait_after_clear_down(settings) + 3s, cleared_down);
  add("dropped", "The call ends before the MSD is acknowledged", redials.expected, 7s, dropped);
  add("callback", "The PSAP calls back", answers_callback.expected, 5s, called_back);
  add("ringback", "The PSAP lets it ring, with early media", waits.expected, 10s, ringback);
  add("hold", "The PSAP puts the call on hold, and takes it back", bears_hold.expected, 6s, held);
  return cases;
}

}  // namespace ecall::lab::conform
