#include "ecall/lab/conform/outside.h"

#include <fmt/core.h>

#include <mutex>
#include <numeric>
#include <set>

#include "ecall/lab/conform/steps.h"
#include "ecall/modem/signals.h"

namespace ecall::lab::conform {
namespace {

using namespace std::chrono_literals;

void expect_exact_message(Script& far, const modem::ControlHeard& heard) {
  far.expect_exactly(fmt::format("a message, {},", name(heard.message.type)), heard.start,
                     modem::control_signal(heard.message));
}

void check_msd_signals(const Setup& setup) {
  modem::Payload counting{};
  std::iota(counting.begin(), counting.end(), 0);
  Script fast = steps::call_with_ivs(setup, counting);
  fast.expect_exactly("a fast-mode signal", steps::request_msd(fast).start, modem::msd_signal(counting));

  constexpr int versions_within_t7 = 4;
  Script robust = steps::call_with_ivs(setup, counting);
  steps::request_msd(robust);
  robust.send(steps::nack, 11);
  robust.expect_exactly("a robust-mode signal", steps::request_msd(robust).start,
                        modem::msd_signal(counting, modem::Mode::robust, versions_within_t7));
}

void check_send(const Setup& setup) {
  Script far = steps::call_with_ivs(setup);
  expect_exact_message(far, steps::expect_first_send(far, setup));
}

void check_psap_messages(const Setup& setup) {
  Script far = steps::call_with_psap(setup);
  expect_exact_message(far, steps::await_request(far));
  far.play(modem::msd_signal(steps::example_payload()));
  for (const auto type : {modem::ControlType::nack, modem::ControlType::ack}) {
    expect_exact_message(far, far.expect(type, 4s));
  }
  far.fall_silent();
  // A bare modem sends none, and application/psap/transfer says so.
  if (const auto heard = far.hears(modem::ControlType::hlack, 5s)) expect_exact_message(far, *heard);
}

std::string_view kind_of_message(const modem::Event& event) {
  if (const auto* control = std::get_if<modem::ControlHeard>(&event)) {
    return control->reliable ? name(control->message.type) : "";
  }
  return std::holds_alternative<modem::SyncHeard>(event) ? "an MSD" : "";
}

std::string play_to_program(std::string_view who, End& end, std::span<const std::int16_t> sound) {
  constexpr modem::Samples lead_in = 6s;  // past T4 and T5, for all that an end does by itself
  std::vector<std::int16_t> line(lead_in.count());
  line.insert(line.end(), sound.begin(), sound.end());
  std::set<std::string_view> unprompted{""};
  modem::Receiver receiver;
  modem::Frame sent{};
  for (std::size_t at = 0; at + sent.size() <= line.size(); at += sent.size()) {
    end.process(std::span(line).subspan(at).first<modem::frame_samples>(), sent);
    const double time = modem::to_seconds(modem::Samples(at) - lead_in);
    if (!end.in_call()) return fmt::format("the {} hung up, with exit status 0", who);
    for (const auto& event : receiver.process(sent)) {
      const auto kind = kind_of_message(event);
      if (unprompted.insert(kind).second && time >= 0)
        return fmt::format("the {} sent {} at {:.2f} s", who, kind, time);
    }
  }
  return "";
}

class HangGuard {
 public:
  Observation run(const std::string& name, const std::function<Observation(const Trial&)>& trial_of,
                  const Trial& trial) {
    if (const auto reason = refusal(name); !reason.empty()) return {.problem = reason};
    try {
      Observation seen = trial_of(trial);
      const std::scoped_lock lock(mutex_);
      in_a_row_ = 0;
      return seen;
    } catch (const ProgramHung& hang) {
      const std::scoped_lock lock(mutex_);
      if (hung_in_.insert(name).second) ++in_a_row_;
      return {.problem = hang.what()};
    } catch (const ProgramFailed& failure) {
      return {.problem = failure.what()};
    }
  }

 private:
  std::string refusal(const std::string& name) {
    const std::scoped_lock lock(mutex_);
    if (in_a_row_ >= 3) return "not run, since the program hung in three cases in a row";
    return hung_in_.contains(name) ? "not run, since the program hung in this case" : "";
  }

  std::mutex mutex_;
  std::set<std::string> hung_in_;
  int in_a_row_ = 0;
};

}  // namespace

std::vector<Case> outside_known_answer_cases(const Setup& setup) {
  std::vector<Case> cases;
  const auto add = [&](const std::string& name, bool applies, auto* check, const char* purpose) {
    cases.push_back(scripted_case("modem/known-answers/" + name, purpose,
                                  "On a clean line, every sample is the reference modem's.", [=] { check(setup); }));
    cases.back().tests_outside = applies;
  };
  add("msd", setup.ivs_command.has_value(), check_msd_signals, "The MSD signal: 8 fast versions, and 4 robust ones");
  add("send", setup.ivs_command.has_value(), check_send, "SEND");
  add("control", setup.psap_command.has_value(), check_psap_messages, "START, NACK, ACK, and any higher-layer ACK");
  return cases;
}

std::string find_outside_false_alarm(const Setup& setup, std::span<const std::int16_t> sound) {
  const auto listen = [&](std::string_view who, const std::optional<OutsideCommand>& command, Initiation mode) {
    return command ? play_to_program(who, *make_outside_end(*command, steps::example_payload(), mode), sound) : "";
  };
  const auto alarm = listen("PSAP", setup.psap_command, Initiation::push);
  return alarm.empty() ? listen("IVS", setup.ivs_command, Initiation::pull) : alarm;
}

void adapt_to_outside_ends(std::span<Case> cases) {
  const auto guard = std::make_shared<HangGuard>();
  for (Case& one : cases) {
    if (one.tests_outside) {
      one.run = [guard, name = one.name, run = one.run](const Trial& trial) { return guard->run(name, run, trial); };
    } else {
      one.run = [](const Trial&) { return Observation{}; };
      one.judge = [](std::span<const Observation>) { return Result{.summary = "it cannot test the outside program"}; };
    }
  }
}

}  // namespace ecall::lab::conform
