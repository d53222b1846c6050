// Departures from the procedures of TS 26.267 and EN 16062. What the recording cannot show is not held against an end.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "ecall/lab/diagnosis/exchange.h"
#include "ecall/lab/record/wording.h"
#include "ecall/msd/application_ack.h"

namespace ecall::lab::diagnosis {
namespace {

using namespace std::chrono_literals;
using modem::ControlType;

class ProcedureCheck {
 public:
  ProcedureCheck(const Timeline& timeline, const Exchange& exchange, Findings& findings)
      : timeline_(timeline), exchange_(exchange), findings_(findings) {}

  void initiation() {
    constexpr std::size_t most_sends = 5;
    const auto sends = exchange_.all(ControlType::send);
    if (sends.size() > most_sends) {
      warn("too-many-sends", sends[most_sends]->start,
           fmt::format("The IVS sent SEND {}. The standard allows five.", times(static_cast<int>(sends.size()))));
    }
  }

  void beginning() {
    const auto starts = exchange_.all(ControlType::start);
    const auto sync = std::ranges::find_if(exchange_.signals, [](const Signal* signal) { return !signal->control; });
    if (starts.empty() || sync == exchange_.signals.end()) return;
    // STARTs may hide before the recording, under the other direction, or among the guesses.
    const modem::Samples first = starts.front()->start;
    const auto just_before = [first](const Signal& guess) { return guess.start < first && first - guess.start < 2s; };
    if (first < control_length || starts.front()->channel == (*sync)->channel ||
        std::ranges::any_of(timeline_.guesses, just_before))
      return;
    if ((*sync)->start < first + 3 * control_length - 60ms) {
      warn("early-sync", (*sync)->start,
           "The IVS began the MSD before three STARTs were heard. Many PSAPs do not listen yet.");
    }
  }

  void acknowledgements() {
    if (exchange_.messages.empty() || !exchange_.has_downlink()) return;
    const Message& message = *exchange_.messages.back();
    const auto acks = exchange_.all(ControlType::ack);
    const auto hlacks = exchange_.all(ControlType::hlack);
    const modem::Samples last_heard =
        std::max(message.reception.decoded, exchange_.signals.back()->start + control_length);
    const bool seen_to_the_end = timeline_.duration - last_heard >= control_length;

    if (acks.empty() && hlacks.empty() && (seen_to_the_end || last_heard - message.reception.decoded > 10s)) {
      warn("no-ack", message.reception.decoded, "The MSD was readable here, but the PSAP never acknowledged it.");
    }
    if (acks.size() == 1 && hlacks.empty() && seen_to_the_end) {
      warn("single-ack", acks.front()->start,
           "Only one ACK was heard. The PSAP should send five, and the IVS needs two.");
    }
    if (!acks.empty() && hlacks.empty() && message.content && seen_to_the_end) {
      warn("no-application-ack", last_heard,
           "No application-layer ACK followed the ACKs, so the IVS counts the transfer as failed when T6 ends.");
    }
    if (!hlacks.empty() && !message.content && hlacks.front()->control->value == msd::positive_ack) {
      warn("ack-of-unreadable-msd", hlacks.front()->start,
           "The PSAP gave the application-layer ACK to bytes that are no MSD.");
    }
  }

  void higher_layer_values() {
    std::map<int, modem::Samples> first_heard;
    for (const Signal* hlack : exchange_.all(ControlType::hlack))
      first_heard.emplace(hlack->control->value, hlack->start);
    for (const auto& [value, at] : first_heard) {
      if (value == msd::positive_ack || value == msd::clear_down_ack) continue;
      warn(
          "reserved-hlack", at,
          fmt::format("The higher-layer value {} has reserved bits set. EN 16062 uses 0 to accept and 2 to clear down.",
                      value));
    }
  }

  void duration() {
    constexpr auto t7 = 20s;
    const auto sync = std::ranges::find_if(exchange_.signals, [](const Signal* signal) { return !signal->control; });
    if (exchange_.messages.empty() || sync == exchange_.signals.end()) return;
    const modem::Samples decoded = exchange_.messages.front()->reception.decoded;
    if (decoded - (*sync)->start > t7) {
      warn("slow-transfer", decoded,
           fmt::format("The transfer took {}. An IVS may give up after 20 s (T7).",
                       format_seconds(decoded - (*sync)->start)));
    }
  }

 private:
  void warn(const char* code, modem::Samples at, const std::string& text) {
    findings_.push_back({Severity::warning, code, at, text});
  }

  const Timeline& timeline_;
  const Exchange& exchange_;
  Findings& findings_;
};

/// What a clock error adds to every period of a run. Over 3500 ppm more than an MSD has shown is taken for gaps.
modem::Samples stretch_of(const Timeline& timeline, std::span<const Signal* const> run) {
  constexpr modem::Samples period = control_length;
  const float known_ppm = timeline.messages.empty() ? 0 : std::abs(timeline.messages.front().reception.line.drift_ppm);
  const modem::Samples most{std::lround((3500 + known_ppm) / 1e6 * static_cast<double>(period.count()))};
  std::vector<modem::Samples> stretches;
  for (std::size_t n = 1; n < run.size(); ++n) {
    const modem::Samples step = run[n]->start - run[n - 1]->start;
    const modem::Samples stretch = step / std::max<std::int64_t>(1, (step + period / 2) / period) - period;
    if (std::chrono::abs(stretch) <= most) stretches.push_back(stretch);
  }
  std::ranges::sort(stretches);
  return stretches.empty() ? modem::Samples{} : stretches[stretches.size() / 2];
}

/// One finding for a run of messages, however many of its steps are wrong.
void check_spacing(const Timeline& timeline, std::span<const Signal* const> run, Findings& findings) {
  constexpr modem::Samples tolerance{8};
  constexpr modem::Samples period = control_length;
  const modem::Samples stretch = stretch_of(timeline, run);
  std::vector<std::pair<modem::Samples, modem::Samples>> wrong_steps;
  for (std::size_t n = 1; n < run.size(); ++n) {
    const modem::Samples from = run[n - 1]->start;
    const modem::Samples to = run[n]->start;
    const auto& guesses = timeline.guesses;
    const auto unclear = std::ranges::lower_bound(guesses, to - period / 2, {}, &Signal::start) -
                         std::ranges::lower_bound(guesses, from + period / 2, {}, &Signal::start);
    const auto periods = std::max<std::int64_t>(1, (to - from + period / 2) / period);
    const bool in_step = std::chrono::abs(to - from - periods * (period + stretch)) <= tolerance;
    if (!in_step || unclear < periods - 1) wrong_steps.emplace_back(to, to - from - period);
  }
  if (wrong_steps.empty()) return;

  const auto [at, gap] = wrong_steps.front();
  const double milliseconds = 1000 * modem::to_seconds(gap);
  const std::string_view type = run.front()->type();
  const std::string more = wrong_steps.size() > 1 ? fmt::format(", and {} more after it", wrong_steps.size() - 1) : "";
  const bool whole_messages = std::chrono::abs((gap + period / 2) % period - period / 2) <= tolerance;
  findings.push_back(
      {Severity::warning, "control-gap", at,
       fmt::format("There is {} of {:.0f} ms between {}s{}. {}", gap.count() > 0 ? "a gap" : "an overlap",
                   std::abs(milliseconds), type, more,
                   whole_messages
                       ? "Messages were left out, or lost on the line."
                       : "They should come exactly every 400 ms, or the other end may not lock on to them.")});
}

}  // namespace

void check_procedure(const Timeline& timeline, const Exchange& exchange, Findings& findings) {
  ProcedureCheck check(timeline, exchange, findings);
  check.initiation();
  check.beginning();
  check.acknowledgements();
  check.higher_layer_values();
  check.duration();
  for (const ControlType type : {ControlType::send, ControlType::start, ControlType::nack, ControlType::ack}) {
    // A run ends where the same side sends something else.
    std::vector<const Signal*> run;
    const auto all = exchange.all(type);
    for (const Signal* signal : exchange.signals) {
      if (all.empty() || signal->channel != all.front()->channel || signal->from_ivs() != all.front()->from_ivs())
        continue;
      if (signal->type() == name(type)) {
        run.push_back(signal);
      } else {
        check_spacing(timeline, std::exchange(run, {}), findings);
      }
    }
    check_spacing(timeline, run, findings);
  }
}

}  // namespace ecall::lab::diagnosis
