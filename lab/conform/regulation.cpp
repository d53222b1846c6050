// The checks of Regulation (EU) 2017/79 that can be made from the far end of a call.
#include <fmt/core.h>

#include "ecall/base/text.h"
#include "ecall/lab/conform/call_rules.h"
#include "ecall/lab/conform/ng.h"
#include "ecall/lab/conform/session_case.h"
#include "ecall/lab/conform/sounds.h"
#include "ecall/lab/conform/steps.h"

namespace ecall::lab::conform {
namespace regulation_steps {
namespace {

using namespace std::chrono_literals;
using namespace steps;
using ivs::Trigger;

constexpr Rule sends_msd{"no-msd", "Regulation (EU) 2017/79, annex II, 3.1.1",
                         "An MSD arrives, in the INVITE or in-band."};
constexpr Rule untraceable{"still-reachable", "Regulation (EU) 2017/79, annex VIII, part I",
                           "63 min after the clear-down of a manual call, a callback does not connect."};
constexpr Rule endures{"power-not-kept", "Regulation (EU) 2017/79, annex X, 3.1",
                       "With the main power cut, the unit carries 5 min of speech, answers a callback after 56 min, "
                       "and carries 5 min more."};

/// By whichever way the unit sends it.
std::vector<std::uint8_t> take_msd(Session& far, Trigger kind) {
  far.await_call(kind);
  if (far.has_sip()) {
    const auto signalled = far.invite().msd;
    far.answer(signalled ? std::optional(true) : std::nullopt);
    if (signalled) return *signalled;
  }
  const auto payload = fetch_msd(far);
  far.send(accepted, 5);
  return {payload.begin(), payload.end()};
}

void msd_content(Session& far, const Setup& setup) {
  far.check(sends_msd);
  const msd::Msd sent = msd::try_decode(take_msd(far, Trigger::automatic)).content.value_or(msd::Decoded{}).msd;
  far.wait(1s);
  Judging& judging = far.judging();
  judging.expected.vehicle = setup.profile;
  // With no true position, its own still shows whether it is there, trusted, and has N1 and N2.
  judging.expected.position = setup.vehicle.value_or(
      location::Place{msd::to_degrees(sent.latitude_mas.value_or(0)), msd::to_degrees(sent.longitude_mas.value_or(0))});
  std::vector<std::string_view> lacking;
  if (!setup.profile) lacking.emplace_back("--vehicle");
  if (!setup.vehicle) lacking.emplace_back("--position");
  judging.summary =
      "the MSD is right" + (lacking.empty() ? "" : ", as far as that shows without " + base::join(lacking, " and "));
}

void clear_and_wait(Session& far, std::chrono::minutes time) {
  far.expect_call_kept(0s);
  far.hang_up();
  far.line().rig().tell(fmt::format("leave the unit alone: the callback is in {} min", time.count()));
  far.line().pause(time);
}

void not_traceable(Session& far) {
  take_msd(far, Trigger::manual);
  far.wait(1s);
  clear_and_wait(far, 63min);
  far.check(untraceable);
  const sip::Message* response = far.call_back();
  far.require(response == nullptr || response->status >= sip::status::first_failure, "answered the callback");
  far.judging().summary =
      response != nullptr ? fmt::format("the callback got {}", response->status) : "the callback got no answer";
}

void converse(Session& far) {
  constexpr auto turn = 30s;
  const Script::Signal speech = generate(Sound::speech, turn, 1);
  for (auto left = 300s; left > 0s; left -= turn) {
    far.play(speech);
    far.expect_call_kept(turn);
    far.require(far.hears_rtp(), "sends no audio");
  }
}

void on_its_battery(Session& far) {
  take_msd(far, Trigger::automatic);
  far.line().rig().tell("cut the unit's main power now");
  far.check(endures);
  converse(far);
  clear_and_wait(far, 56min);
  expect_callback_answered(far);
  converse(far);
  far.judging().summary = "every step as expected; ecall cannot see whether the power was cut";
}

}  // namespace
}  // namespace regulation_steps

std::vector<Case> regulation_cases(const Setup& setup) {
  using namespace regulation_steps;
  std::vector<Case> cases{
      session_case("eu-2017-79/msd", "Annex II: the MSD of an automatic call",
                   "It decodes, says automatic, and has the vehicle's data, a trusted position within 150 m, N1, N2, "
                   "and a time within 60 s.",
                   {Side::ivs, Findings::annex_ii, false, 5s, [setup](Session& far) { msd_content(far, setup); }},
                   setup),
      session_case("eu-2017-79/annex-viii", "Annex VIII: the unit cannot be traced after an eCall",
                   std::string(untraceable.expected), {Side::ivs, Findings::none, true, 63min + 10s, not_traceable},
                   setup),
      session_case("eu-2017-79/annex-x", "Annex X: the unit lasts on its own battery", std::string(endures.expected),
                   {Side::ivs, Findings::none, true, 66min + 10s, on_its_battery}, setup)};
  for (Case& one : cases) one.only_when_named = one.real_time > 1h;
  return cases;
}

}  // namespace ecall::lab::conform
