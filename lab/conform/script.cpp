#include "ecall/lab/conform/script.h"

#include <fmt/core.h>

#include <algorithm>

#include "ecall/modem/signals.h"

namespace ecall::lab::conform {

using namespace std::chrono_literals;
using modem::to_seconds;

constexpr modem::Samples time_to_find_a_signal = 2500ms;

void Script::step() {
  if (to_send_.empty()) to_send_.assign(repeated_.begin(), repeated_.end());
  modem::Frame ours{};
  for (std::size_t i = 0; i < ours.size() && !to_send_.empty(); ++i, to_send_.pop_front()) ours[i] = to_send_.front();
  modem::Frame theirs{};
  end_->process(ours, theirs);
  meter_.add(theirs);
  recording_.insert(recording_.end(), theirs.begin(), theirs.end());
  std::ranges::copy(receiver_.process(theirs), std::back_inserter(heard_));
}

bool Script::run_until(Samples limit, const std::function<bool()>& done) {
  for (const Samples deadline = now() + limit; !done(); step()) {
    if (now() >= deadline) return false;
  }
  return true;
}

/// The delay is asked for last, since the wait may measure it.
bool Script::await_reaction(Samples within, const std::function<bool()>& done) {
  return run_until(within, done) || run_until(end_->line_delay().value_or(Samples{}), done);
}

bool Script::has_heard(modem::ControlType type) const {
  return std::ranges::any_of(heard_, [type](const modem::Event& event) {
    const auto* control = std::get_if<modem::ControlHeard>(&event);
    return control != nullptr && control->reliable && control->message.type == type;
  });
}

/// A new receiver finds a transmission by its sync fragments, which the old one no longer reports.
bool Script::sent_modem_signal(Samples from, Samples to) const {
  const auto is_theirs = [ivs = who_ == "IVS"](const modem::Event& event) {
    const auto* control = std::get_if<modem::ControlHeard>(&event);
    return control != nullptr ? control->reliable && (control->message.type == modem::ControlType::send) == ivs : ivs;
  };
  modem::Receiver receiver;
  for (auto at = std::max(from, Samples{}); at + modem::Frames(1) <= std::min(to, now()); at += modem::Frames(1)) {
    const auto frame = std::span(recording_).subspan(static_cast<std::size_t>(at.count()));
    if (std::ranges::any_of(receiver.process(frame.first<modem::frame_samples>()), is_theirs)) return true;
  }
  return false;
}

template <typename Event>
std::optional<Event> Script::find(Samples within, const std::function<bool(const Event&)>& wanted) {
  std::optional<Event> found;
  await_reaction(within, [&] {
    for (; !found && !heard_.empty(); heard_.pop_front()) {
      if (const auto* event = std::get_if<Event>(&heard_.front()); event != nullptr && wanted(*event)) found = *event;
    }
    return found.has_value();
  });
  return found;
}

void Script::require(bool met, std::string_view otherwise) const {
  if (met) return;
  throw StepFailed(fmt::format("the {} {} ({:.2f} s into the call{})", who_, otherwise, to_seconds(now() - call_began_),
                               end_->in_call() ? "" : ", which is over"));
}

void Script::send(modem::ControlMessage message, int count) {
  repeated_.clear();
  std::ranges::copy(modem::control_signal(message, count), std::back_inserter(to_send_));
  while (!to_send_.empty()) step();
}

void Script::repeat(modem::ControlMessage message) { repeated_ = modem::control_signal(message); }

void Script::play(const Signal& signal) {
  repeated_.clear();
  to_send_.assign(signal.begin(), signal.end());
}

void Script::wait(Samples time) {
  run_until(time, [] { return false; });
}

std::optional<modem::ControlHeard> Script::hears(modem::ControlType type, Samples within) {
  return find<modem::ControlHeard>(within,
                                   [&](const auto& heard) { return heard.reliable && heard.message.type == type; });
}

modem::ControlHeard Script::expect(modem::ControlType type, Samples within) {
  const auto heard = hears(type, within);
  require(heard.has_value(), fmt::format("sent no {} within {} s", name(type), to_seconds(within)));
  return heard.value_or(modem::ControlHeard{});
}

void Script::expect_no(modem::ControlType type, Samples during) {
  require(!hears(type, during), fmt::format("sent {}, and should not have", name(type)));
}

modem::SyncHeard Script::expect_sync(Samples within) {
  const auto sync = find<modem::SyncHeard>(within, [](const auto& heard) { return heard.sync_frame; });
  require(sync.has_value(), fmt::format("began no MSD within {} s", to_seconds(within)));
  return sync.value_or(modem::SyncHeard{});
}

modem::Payload Script::expect_msd(Samples within) {
  const auto received = find<modem::MsdReceived>(within, [](const auto&) { return true; });
  require(received.has_value(), fmt::format("sent no MSD with a good CRC within {} s", to_seconds(within)));
  return received ? received->bytes : modem::Payload{};
}

modem::Samples Script::expect_silence(Samples within, std::string_view cause) {
  return expect_silence_by(now() + within + end_->line_delay().value_or(Samples{}), cause);
}

modem::Samples Script::expect_silence_by(Samples time, std::string_view cause) {
  if (run_until(time + 400ms - now(), [this] { return meter_.silent(); })) return meter_.last_sound();
  if (on_real_line()) wait(time + time_to_find_a_signal - now());
  require(on_real_line() && !sent_modem_signal(time, now()), fmt::format("went on sending after {}", cause));
  return time;
}

void Script::expect_expiry(std::string_view name, Samples since, Samples timer) {
  const auto words = fmt::format("{}, which is {} s", name, to_seconds(timer));
  const Samples lasted = expect_silence_by(since + timer + 1s, words) - since;
  require(lasted >= timer - 1s, fmt::format("stopped after {:.1f} s, before {}", to_seconds(lasted), words));
  const Samples soonest = since + timer - 1s;
  require(!on_real_line() || sent_modem_signal(soonest - time_to_find_a_signal, now()), "stopped before " + words);
}

void Script::expect_hang_up(Samples within) {
  require(await_reaction(within, [this] { return !end_->in_call(); }), "did not hang up");
}

void Script::expect_call_kept(Samples during) {
  require(!run_until(during, [this] { return !end_->in_call(); }), "hung up");
}

void Script::expect_exactly(std::string_view what, Samples start, const Signal& signal) {
  constexpr std::int64_t leeway = 8;  // for the receiver's estimate of the start
  wait(start + Samples(std::ssize(signal) + leeway) - now());
  std::ptrdiff_t alike = 0;
  for (auto at = std::max<std::int64_t>(start.count() - leeway, 0); at <= start.count() + leeway; ++at) {
    const auto differing = std::mismatch(signal.begin(), signal.end(), recording_.begin() + at, recording_.end());
    alike = std::max(alike, differing.first - signal.begin());
  }
  require(alike == std::ssize(signal),
          fmt::format("sent {} that differs from the reference at sample {} of {}", what, alike, signal.size()));
}

Case scripted_case(std::string name, std::string purpose, std::string rule, std::function<void()> steps) {
  return {
      .name = std::move(name),
      .purpose = std::move(purpose),
      .rule = std::move(rule),
      .run = [steps = std::move(steps)](const Trial&) -> Observation {
        try {
          steps();
          return {};
        } catch (const StepFailed& failed) {
          return {.problem = failed.what()};
        } catch (const NotShown& reason) {
          return {.problem = reason.what(), .inconclusive = true};
        }
      },
      .judge = [](std::span<const Observation> trials) -> Result {
        const Observation& seen = trials.front();
        if (seen.problem.empty()) return {.verdict = Verdict::pass, .summary = "every step as expected"};
        return {.verdict = seen.inconclusive ? Verdict::inconclusive : Verdict::fail, .summary = seen.problem};
      },
  };
}

}  // namespace ecall::lab::conform
