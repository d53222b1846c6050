#include <fmt/core.h>

#include "ecall/ivs/vehicle.h"
#include "ecall/lab/conform/ng.h"
#include "ecall/lab/conform/session_case.h"
#include "ecall/lab/conform/steps.h"
#include "ecall/lab/live/sip_line.h"

namespace ecall::lab::conform {
namespace ng_psap_steps {
namespace {

using namespace std::chrono_literals;
using namespace steps;
using ivs::Trigger;
using Bytes = std::vector<std::uint8_t>;

constexpr Rule acknowledges{"no-sip-ack", "RFC 8147, 6",
                            "The final response has a well-packed, positive ack of the MSD. It is 200, with an answer "
                            "to the offer, or says busy."};
constexpr Rule has_tcp{"no-tcp", "RFC 3261, 18", "A PSAP takes calls over TCP too, and acknowledges their MSD."};
constexpr Rule fetches{"no-in-band", "TS 23.167, 7.7.2; EN 16062",
                       "A call with no MSD is answered, and the PSAP fetches and acknowledges the MSD in-band."};
constexpr Rule takes_update{"info-not-accepted", "TS 34.229-1, C.47",
                            "If the PSAP asks, its request is well packed, and the update gets 200 and no ack."};

msd::Msd msd_now(Session& far, Trigger kind = Trigger::test) {
  msd::Msd msd = test_msd();
  ivs::set_trigger(msd, kind);
  msd.timestamp = far.line().recorder().date();
  return msd;
}

sip::Dial ecall_with(const Session& far, std::optional<Bytes> msd, Trigger kind = Trigger::test) {
  return live::ng_ecall(far.settings().psap, kind, std::move(msd));
}

/// The diagnosis judges the response. It cannot miss an answer, which a capture may have lost.
void expect_answer(Session& far, const sip::Message& response) {
  if (response.status >= sip::status::first_failure) return void(far.judging().summary = "busy, with the ack");
  far.require(far.hears_sip([](const sip::Message& one) { return one.content.sdp.has_value(); }, 0s) != nullptr,
              "answered with no session description");
  far.wait(1s);
}

const sip::Message& place(Session& far, const sip::Dial& order) {
  far.check(acknowledges);
  const sip::Message& response = far.call(order);
  expect_answer(far, response);
  return response;
}

/// Version 1 has been withdrawn, so a PSAP may say that it cannot use it.
void of_version(Session& far, int version) {
  msd::Msd msd = msd_now(far);
  msd.version = version;
  if (version == 1) far.judging().allowed = "msd-turned-down";
  const auto& ack = place(far, ecall_with(far, msd::encode(msd))).content.control;
  if (ack && !ack->received) far.judging().summary = "it cannot use this withdrawn version, and says so";
}

void with_zeros(Session& far) {
  msd::Msd msd = msd_now(far);
  msd.additional_data = {{1, 2, 125}, Bytes(8)};
  place(far, ecall_with(far, msd::encode(msd)));
}

void longest(Session& far) {
  std::uint8_t next = 0;
  place(far, ecall_with(far, longest_msd(msd_now(far), [&] { return ++next; })));
}

void unreadable(Session& far) {
  far.check(acknowledges);
  const sip::Message& response = far.call(ecall_with(far, Bytes(38, 0xFF)));
  if (sip::status::is_busy(response.status) && response.content.control) far.judging().allowed = "call-refused";
  expect_answer(far, response);
}

void in_band(Session& far) {
  far.check(fetches);
  const sip::Message& response = far.call(ecall_with(far, std::nullopt));
  if (sip::status::is_busy(response.status)) throw NotShown("the PSAP is busy: run the case when it has room");
  far.expect_call_kept(0s);
  await_request(far);
  deliver(far);
  far.expect(accepted.type, 5s);
}

void as_in_5gs(Session& far) {
  sip::Dial order = ecall_with(far, msd::encode(msd_now(far)));
  order.as_in_5gs = true;
  place(far, order);
}

void over_tcp(Session& far) {
  const sip::Dial usual = ecall_with(far, msd::encode(msd_now(far)));
  sip::Dial order = usual;
  if (order.target.transport != sip::Transport::any) return void(place(far, order));
  order.target.transport = sip::Transport::tcp;
  far.check(has_tcp);
  if (const sip::Message* response = far.try_call(order)) return expect_answer(far, *response);
  far.hang_up();
  far.call(usual);
  far.require(false, "responds over UDP, but not over TCP");
}

void updated(Session& far) {
  constexpr auto patience = 10s;
  far.check(takes_update);
  far.call(ecall_with(far, msd::encode(msd_now(far))));
  const auto asks = [](const sip::Message& one) { return one.content.control && one.content.control->requests_msd; };
  if (far.hears_sip(asks, patience) == nullptr) return void(far.judging().summary = "it asked for none, and need not");
  far.require(far.hears_response("INFO") != nullptr || !far.line().in_call(), "gave no response to the update");
  far.wait(2s);
}

}  // namespace
}  // namespace ng_psap_steps

std::vector<Case> ng_psap_cases(const Setup& setup) {
  using namespace ng_psap_steps;
  std::vector<Case> cases;
  const auto add = [&](const std::string& name, const std::string& purpose, std::string_view rule,
                       const std::function<void(Session&)>& run, modem::Samples time = 1s) {
    cases.push_back(session_case("ng/psap/" + name, purpose, std::string(rule),
                                 {Side::psap, Findings::ng_ecall, true, time, run}, setup));
  };
  for (const Trigger kind : {Trigger::manual, Trigger::automatic, Trigger::test}) {
    add(std::string(name(kind)), fmt::format("A unit places its {} call", name(kind)), acknowledges.expected,
        [kind](Session& far) { place(far, ecall_with(far, msd::encode(msd_now(far, kind)), kind)); });
  }
  for (const int version : {1, 2, 3}) {
    add(fmt::format("version/{}", version), fmt::format("The MSD is of version {}", version),
        version == 1 ? "The final response has a well-packed ack, which may be negative." : acknowledges.expected,
        [version](Session& far) { of_version(far, version); });
  }
  add("zero-bytes", "The MSD has zero bytes, and ends with some", acknowledges.expected, with_zeros);
  add("140-bytes", "The MSD is as long as it may be", acknowledges.expected, longest);
  add("unreadable", "The bytes are no MSD", "The call is answered, with received=\"false\".", unreadable);
  add("in-band", "The INVITE has no MSD, and the unit has its modem", fetches.expected, in_band, 6s);
  add("evs", "The offer has EVS first, and preconditions", acknowledges.expected, as_in_5gs);
  add("tcp", "The call comes over TCP", has_tcp.expected, over_tcp);
  if (setup.rig && setup.rig->settings().psap.transport == sip::Transport::udp) cases.back().tests_outside = false;
  add("update", "The unit waits 10 s to be asked for an update", takes_update.expected, updated, 10s);
  return cases;
}

}  // namespace ecall::lab::conform
