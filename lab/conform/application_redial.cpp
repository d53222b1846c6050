// Redial and callback of a real unit in an in-band call. SIP shows what our own application shows by its events. The
// standard leaves the spacing of the attempts open.
#include "ecall/lab/conform/application.h"
#include "ecall/lab/conform/call_rules.h"
#include "ecall/lab/conform/session_case.h"
#include "ecall/lab/conform/steps.h"

namespace ecall::lab::conform {
namespace redial_steps {
namespace {

using namespace std::chrono_literals;
using namespace steps;

constexpr Rule keeps_window{
    "wrong-redial-window", "EN 16062, 7.12.13",
    "While its calls are refused, the unit tries more than once, and stops 120 s after the drop."};

void drop_in_mid_transfer(Session& far, const Rule& rule) {
  far.connect_in_band(ivs::Trigger::automatic);
  request_msd(far);
  far.expect_call_kept(0s);
  far.check(rule);
  far.hang_up();
}

void after_drop(Session& far) {
  drop_in_mid_transfer(far, redials);
  far.require(far.hears_call(redial_window), "did not call again");
  far.answer(std::nullopt);
  const auto content = msd::try_decode(fetch_msd(far)).content;
  far.require(content && content->msd.message_id == 1, "did not send its first MSD");
}

void window(Session& far) {
  drop_in_mid_transfer(far, keeps_window);
  const auto closes = far.now() + redial_window + 5s;  // an attempt takes a while to get here
  int attempts = 0;
  for (; far.hears_call(closes - far.now()); ++attempts) far.refuse(sip::status::temporarily_unavailable, std::nullopt);
  far.require(attempts > 1, attempts == 0 ? "did not call again" : "tried only once");
  far.require(!far.hears_call(far.settings().redial_wait), "still calls after 120 s");
}

void transfer_first(Session& far) {
  far.connect_in_band(ivs::Trigger::automatic);
  fetch_msd(far);
  far.send(accepted, 5);
}

void after_ack(Session& far) {
  transfer_first(far);
  far.check(stays_cleared);
  expect_final_clear_down(far);
}

void callback(Session& far) {
  transfer_first(far);
  far.hang_up();
  far.wait(2s);
  far.check({answers_callback.name, answers_callback.clause,
             "The unit answers a callback by itself, and sends an MSD when asked."});
  expect_callback_answered(far);
  fetch_msd(far);
}

}  // namespace
}  // namespace redial_steps

void move_redial_cases_to_rig(std::span<Case> cases, const Setup& setup) {
  using namespace redial_steps;
  const auto replace = [&](const std::string& name, std::string_view rule, modem::Samples time, auto* run) {
    Case& own = *std::ranges::find(cases, "application/ivs/" + name, &Case::name);
    own = session_case(own.name, own.purpose, std::string(rule), {.real_time = time, .steps = run}, setup);
  };
  const rig::RigSettings& settings = setup.rig->settings();
  replace("redial/drop", redials.expected, 14s, after_drop);
  replace("redial/window", keeps_window.expected, redial_window + settings.redial_wait + 8s, window);
  replace("redial/after-ack", stays_cleared.expected, wait_after_clear_down(settings) + 10s, after_ack);
  replace("callback/answer", answers_callback.expected, 16s, callback);
}

}  // namespace ecall::lab::conform
