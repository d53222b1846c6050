#include "ecall/lab/conform/script.h"

#include <fmt/core.h>

#include <algorithm>

#include "ecall/modem/signals.h"

namespace ecall::lab::conform {

using namespace std::chrono_literals;
using modem::to_seconds;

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

template <typename Event>
std::optional<Event> Script::find(Samples within, const std::function<bool(const Event&)>& wanted) {
  std::optional<Event> found;
  run_until(within, [&] {
    for (; !found && !heard_.empty(); heard_.pop_front()) {
      if (const auto* event = std::get_if<Event>(&heard_.front()); event != nullptr && wanted(*event)) found = *event;
    }
    return found.has_value();
  });
  return found;
}

void Script::require(bool met, std::string_view otherwise) const {
  if (met) return;
  throw StepFailed(fmt::format("the {} {} ({:.2f} s into the call{})", who_, otherwise, to_seconds(now()),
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
  require(run_until(within + 400ms, [this] { return meter_.silent(); }),
          fmt::format("went on sending after {}", cause));
  return meter_.last_sound();
}

void Script::expect_expiry(std::string_view name, Samples since, Samples timer) {
  const auto words = fmt::format("{}, which is {} s", name, to_seconds(timer));
  const Samples lasted = expect_silence(since + timer + 1s - now(), words) - since;
  require(lasted >= timer - 1s, fmt::format("stopped after {:.1f} s, before {}", to_seconds(lasted), words));
}

void Script::expect_hang_up(Samples within) {
  require(run_until(within, [this] { return !end_->in_call(); }), "did not hang up");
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
