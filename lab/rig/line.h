// One case's use of a rig: frames at the link's pace, the calls, the trigger and the record.
#pragma once

#include "ecall/lab/call/ends.h"
#include "ecall/lab/rig/sip_calls.h"
#include "ecall/lab/rig/trigger.h"

namespace ecall::lab::rig {

/// The user wants to stop. It is no std::exception, so that no case takes it for a fault of the end.
struct Interrupted {};

class Line {
 public:
  /// Opens the rig, and lets what has been waiting on it pass.
  explicit Line(Rig& rig);

  /// One frame. Throws Interrupted, sip::SipError and audio::AudioError.
  void exchange(modem::FrameIn ours, modem::FrameOut theirs);

  /// Silence, for `limit` or until `done`. With no call, a virtual clock jumps.
  void wait(modem::Samples limit, const std::function<bool()>& done = {});
  void pause(modem::Samples length);

  /// The end under test, by its audio. It must not outlive the line.
  std::unique_ptr<End> end();

  /// Has the unit call, or a person see to that. Throws std::runtime_error.
  void pull_trigger(ivs::Trigger kind);
  const std::string& trigger_problem() const { return trigger_problem_; }

  /// A sound card cannot tell, and is always in a call.
  bool in_call() const { return !calls_ || calls_->connected(); }

  /// What the rig itself has done wrong, so that a reaction may have been missed. Empty if nothing.
  std::string own_fault() const;

  /// Ends the call and the trigger, and leaves the end ready for the next case. It can no longer be interrupted.
  Evidence finish();

  Rig& rig() { return rig_; }
  Recorder& recorder() { return recorder_; }

  /// Only on SIP.
  SipCalls& calls() { return *calls_; }

 private:
  using Clock = std::chrono::steady_clock;

  bool wants_to_stop() const;
  bool keep_pace(modem::Frames time);
  void exchange_on_card(audio::Link& card, modem::FrameIn ours, modem::FrameOut theirs);

  // clear_up.cpp
  void clear_up();
  void satisfy_unit();

  Rig& rig_;
  Recorder recorder_;
  std::unique_ptr<SipCalls> calls_;
  std::unique_ptr<Trigger> trigger_;
  std::string trigger_problem_;
  Clock::time_point due_;
  base::Time longest_lag_{};
  int earlier_drop_outs_ = 0;
  bool finishing_ = false;
};

}  // namespace ecall::lab::rig
