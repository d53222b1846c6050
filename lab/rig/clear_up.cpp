// The end of a case, which must leave nothing that spoils the next.
#include "ecall/lab/call/application_ends.h"
#include "ecall/lab/rig/line.h"

namespace ecall::lab::rig {

using namespace std::chrono_literals;

/// A unit whose MSD was not acknowledged calls again. On a card, only the modem's clear-down can end its call.
void Line::satisfy_unit() {
  if (calls_ && calls_->ringing() && calls_->incoming()) calls_->accept(true);
  const auto signals = recorder_.signals();
  const bool in_band = std::ranges::count(signals, "ACK", &Signal::type) > 0;
  if (calls_ ? !in_call() || calls_->acknowledged() || in_band : std::ranges::none_of(signals, &Signal::from_ivs)) {
    if (in_band) rig_.memory().left_unserved = false;
    return;
  }
  recorder_.remark("the case is over: clearing down");
  PsapEnd psap(psap::Application({.mode = Initiation::pull, .clear_down = true}));
  const modem::Samples give_up_at = recorder_.now() + (in_band ? 0s : 6s);
  for (modem::Frame ours{}, theirs{}; psap.in_call() && in_call() && !wants_to_stop(); exchange(ours, theirs)) {
    if (recorder_.now() >= give_up_at) psap.application().clear_down();
    for (const modem::Event& event : psap.process(theirs, ours)) {
      if (std::holds_alternative<modem::MsdReceived>(event)) rig_.memory().left_unserved = false;
    }
  }
  if (!calls_) wait(1s);
}

void Line::clear_up() {
  if (rig_.settings().tested == Side::ivs) {
    satisfy_unit();
  } else if (!calls_ && rig_.settings().trigger.empty()) {
    // The next case is in the same call, so the PSAP has to have stopped. T8 sees to that.
    wait(25s, [this] {
      const auto signals = recorder_.signals();
      return wants_to_stop() || signals.empty() || recorder_.now() - signals.back().start > 2s;
    });
  }
  if (calls_) {
    calls_->hang_up();
    wait(20ms);
    wait(2s, [this] { return !rig_.agent().clearing(); });
  }
  if (!trigger_) return;
  const auto has_ended = [this] { return !trigger_->running(); };
  wait(300ms, has_ended);
  trigger_->wind_down();
  wait(2s, has_ended);
}

}  // namespace ecall::lab::rig
