#include "ecall/lab/conform/session.h"

#include <fmt/core.h>

#include <algorithm>

#include "ecall/base/text.h"
#include "ecall/lab/diagnosis/sip_rules.h"

namespace ecall::lab::conform {

using namespace std::chrono_literals;

const modem::Samples Session::reaction_time = diagnosis::time_to_act + 300ms;

Session::Session(rig::Line& line)
    : Script(line.rig().settings().tested == Side::ivs ? "IVS" : "PSAP", line.end()), line_(line) {}

void Session::check(const Rule& rule) {
  if (!judging_.rule) judging_.from = line_.recorder().stamp();
  judging_.rule = rule;
}

void Session::connect_in_band(ivs::Trigger kind) {
  if (settings().tested == Side::ivs) {
    await_call(kind);
    if (has_sip()) answer(std::nullopt);
  } else if (has_sip()) {
    const sip::Message& response = call({settings().psap});
    require(calls().connected(), fmt::format("took no call: {} {}", response.status, base::quote(response.phrase)));
  } else if (!settings().trigger.empty()) {
    line_.pull_trigger(kind);
    wait(2s);
    if (!line_.trigger_problem().empty()) throw NotShown(line_.trigger_problem());
    begin_call();
  }
}

// Waiting for a call that never comes takes long, so a run does not go on doing that.

void Session::count_miss(ivs::Trigger kind, bool missed) {
  int& count = line_.rig().memory().calls_missed[kind];
  count = missed ? count + 1 : 0;
}

void Session::give_up_after_misses(ivs::Trigger kind) const {
  if (line_.rig().memory().calls_missed[kind] >= 2)
    throw NotShown("not run, since two calls in a row of the kind that it needs did not come about");
}

// With a unit

bool Session::has_call() const {
  return has_sip() ? calls().incoming().has_value() : has_heard(modem::ControlType::send);
}

void Session::pull_trigger(ivs::Trigger kind) {
  line_.pull_trigger(kind);
  judging_.expected.trigger = {
      kind == ivs::Trigger::test ? std::nullopt : std::optional(kind == ivs::Trigger::automatic),
      line_.recorder().date()};
}

void Session::await_call(ivs::Trigger kind) {
  give_up_after_misses(kind);
  if (has_sip()) {
    mark();
    calls().expect_call(true);
  }
  pull_trigger(kind);
  const auto settled = [this] { return has_call() || !line_.trigger_problem().empty(); };
  run_until(settings().call_wait, [&] { return settled() || (has_sip() && calls().has_met_leftover()); });
  // That call may have been the triggered one, or have kept the unit from heeding the trigger.
  if (has_sip() && calls().has_met_leftover() && !run_until(3s, [this] { return has_call(); })) {
    pull_trigger(kind);
    run_until(settings().call_wait, settled);
  }
  begin_call();
  if (auto& trigger = judging_.expected.trigger; trigger && settings().trigger.empty())
    trigger->at = line_.recorder().date();  // a person takes their time
  if (has_call()) return count_miss(kind, false);

  if (has_sip() && find_sip(&sip::Message::sets_up) != nullptr) {
    if (judging_.rule)
      check({"unusable-invite", "RFC 3261, 8.1.1",
             "An INVITE is well-formed, and requires no extension but 100rel, precondition and timer."});
    require(false, "sent an INVITE that cannot be taken");
  }
  if (!line_.trigger_problem().empty()) throw NotShown(line_.trigger_problem());
  count_miss(kind, true);
  throw NotShown(fmt::format("the unit did not call within {:g} s: check the trigger, and {}",
                             modem::to_seconds(settings().call_wait),
                             has_sip() ? "that its calls are routed to " + to_uri(line_.rig().agent().address())
                                       : "the cable, the level, and that it sends SEND"));
}

std::vector<std::uint8_t> Session::await_ng_call(ivs::Trigger kind) {
  await_call(kind);
  if (const auto& msd = invite().msd) return *msd;
  throw NotShown(fmt::format("the unit's {} call has no MSD in its INVITE, so it is no NG-eCall", name(kind)));
}

std::vector<std::uint8_t> Session::answer_ng_call(ivs::Trigger kind) {
  auto msd = await_ng_call(kind);
  answer(true);
  return msd;
}

bool Session::hears_call(Samples within) {
  mark();
  calls().expect_call(false);
  return run_until(within, [this] { return has_call(); });
}

const sip::Incoming& Session::invite() const {
  if (const auto& incoming = calls().incoming()) return *incoming;
  throw std::logic_error("the unit has not called");
}

void Session::expect_ack() {
  const auto is_ack = [](const sip::Message& one) { return one.is_request("ACK"); };
  run_until(reaction_time, [&] { return find_sip(is_ack) != nullptr || calls().ended(); });
  require(find_sip(is_ack) != nullptr, calls().ended() ? "gave the call up" : "sent no ACK");
}

void Session::answer(std::optional<bool> msd_received) {
  calls().accept(msd_received);
  run_until(6s, [this] { return !calls().ringing(); });  // the unit may await its bearer
  if (const auto& ended = calls().ended(); ended && !ended->normal && ended->status != 0)
    throw NotShown("ecall cannot answer: " + ended->reason);
  begin_call();
  expect_ack();
}

void Session::refuse(int status, std::optional<bool> msd_received) {
  mark();
  calls().refuse(status, msd_received);
  expect_ack();
}

const sip::Message* Session::call_back() { return dial(invite().way_back); }

// With a PSAP

const sip::Message* Session::dial(const sip::Dial& order) {
  mark();
  calls().dial(order);
  begin_call();
  const auto is_over = [this] { return !calls().ringing(); };
  if (!run_until(8s, is_over) && read_ < calls().received().size()) run_until(settings().call_wait - 8s, is_over);
  begin_call();
  // The last, since a challenge may have been answered.
  const auto& received = calls().received();
  const auto end = received.rend() - static_cast<std::ptrdiff_t>(read_);
  const auto last = std::find_if(received.rbegin(), end, [](const sip::Message& one) {
    return one.method == "INVITE" && one.status >= sip::status::ok;
  });
  if (last == end || !is_over()) return nullptr;
  if (sip::status::is_challenge(last->status))
    throw NotShown(fmt::format("the call is challenged with {}: check --password-file and the user", last->status));
  return &*last;
}

const sip::Message* Session::try_call(const sip::Dial& order) {
  const sip::Message* response = dial(order);
  require(response != nullptr || read_ == calls().received().size(), "gave no final response");
  return response;
}

const sip::Message& Session::call(const sip::Dial& order) {
  give_up_after_misses(ivs::Trigger::test);
  const sip::Message* response = try_call(order);
  const auto& ended = calls().ended();
  count_miss(ivs::Trigger::test, response == nullptr && !ended);
  if (response == nullptr || response->status == sip::status::request_timeout) {
    throw NotShown(fmt::format("cannot reach {}: {}. Check the address, and that the PSAP runs", to_uri(order.target),
                               ended ? base::printable(ended->reason) : "no response"));
  }
  if (sip::status::is_redirect(response->status)) {
    throw NotShown(fmt::format("the call is redirected to {}, and calls go only to the address given",
                               base::quote(response->headers.value("Contact"))));
  }
  return *response;
}

// With either

void Session::act(const std::function<void(sip::Agent&, sip::CallId)>& deed) {
  mark();
  deed(line_.rig().agent(), calls().id());
}

const sip::Message* Session::find_sip(const Wanted& wanted) const {
  const auto& received = calls().received();
  const auto found = std::find_if(received.begin() + static_cast<std::ptrdiff_t>(read_), received.end(), wanted);
  return found == received.end() ? nullptr : &*found;
}

const sip::Message* Session::hears_sip(const Wanted& wanted, Samples within) {
  run_until(within, [&] { return find_sip(wanted) != nullptr || calls().ended(); });
  return find_sip(wanted);
}

const sip::Message* Session::hears_response(std::string_view method, Samples within) {
  return hears_sip([&](const sip::Message& one) { return one.method == method && one.status >= sip::status::ok; },
                   within);
}

const sip::Message* Session::hang_up() {
  mark();
  fall_silent();
  calls().hang_up();
  return hears_response("BYE");
}

bool Session::hears_rtp() {
  const sip::Media* media = line_.rig().agent().media(calls().id());
  return media != nullptr && modem::Frames(media->frames_without_packet()) < 1s;
}

std::string Session::latest_message() const {
  if (!has_sip()) return "";
  const auto& received = calls().received();
  return read_ == received.size() || received.back().is_request("ACK") ? "" : received.back().bytes;
}

}  // namespace ecall::lab::conform
