// A far end that does only what it is told, right or wrong. It knows the tested end by its audio alone. On a real line,
// each wait for a reaction is longer by the line's delay, and speech counts as silence.
//
//     far.repeat(start);
//     far.expect_sync(within);      // throws StepFailed
#pragma once

#include <deque>
#include <stdexcept>

#include "ecall/lab/conform/case.h"
#include "ecall/lab/conform/watched_ends.h"
#include "ecall/modem/receiver.h"

namespace ecall::lab::conform {

class StepFailed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The end gave the case no chance to show anything.
class NotShown : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Script {
 public:
  using Samples = modem::Samples;
  using Signal = std::vector<std::int16_t>;

  /// Messages call the end `who`.
  Script(std::string who, std::unique_ptr<End> end) : who_(std::move(who)), end_(std::move(end)) {}

  /// Time passes only in send(), wait(), hears() and the expectations.
  Samples now() const { return meter_.now(); }

  /// These two first complete a message that has begun.
  void send(modem::ControlMessage message, int count);
  void repeat(modem::ControlMessage message);

  /// These two cut off whatever is being sent. `signal` is whole frames.
  void play(const Signal& signal);
  void fall_silent() { play({}); }

  void wait(Samples time);

  /// On a long line an IVS begins again before it has heard a NACK, and that transmission answers no later request.
  void forget_heard() { heard_.clear(); }

  /// Each looks at what came after the last thing that was found.
  std::optional<modem::ControlHeard> hears(modem::ControlType type, Samples within);
  modem::ControlHeard expect(modem::ControlType type, Samples within);
  void expect_no(modem::ControlType type, Samples during);
  modem::SyncHeard expect_sync(Samples within);
  modem::Payload expect_msd(Samples within);

  /// Returns when the signal stopped. `cause` says why it should.
  Samples expect_silence(Samples within, std::string_view cause);

  /// The same for a time that counts from a signal of the end's own, so that the line's delay is in it already.
  Samples expect_silence_by(Samples time, std::string_view cause);

  /// The signal stops `timer` after `since`, give or take 1 s.
  void expect_expiry(std::string_view name, Samples since, Samples timer);

  void expect_hang_up(Samples within);
  void expect_call_kept(Samples during);

  /// The end sent these very samples, from about `start` on.
  void expect_exactly(std::string_view what, Samples start, const Signal& signal);

  bool on_real_line() const { return end_->line_delay().has_value(); }

  /// `otherwise` goes on from the end's name: "did not redial".
  void require(bool met, std::string_view otherwise) const;

 protected:
  bool run_until(Samples limit, const std::function<bool()>& done);

  /// Messages count the time from here.
  void begin_call() { call_began_ = now(); }

  /// It is left for the expectations to find.
  bool has_heard(modem::ControlType type) const;

 private:
  void step();
  bool await_reaction(Samples within, const std::function<bool()>& done);
  bool sent_modem_signal(Samples from, Samples to) const;
  template <typename Event>
  std::optional<Event> find(Samples within, const std::function<bool(const Event&)>& wanted);

  std::string who_;
  std::unique_ptr<End> end_;
  std::deque<std::int16_t> to_send_;
  Signal repeated_;
  modem::Receiver receiver_;
  SilenceMeter meter_;
  std::deque<modem::Event> heard_;
  Signal recording_;
  Samples call_began_{};
};

/// A case of one trial, which passes if `steps` throws nothing.
Case scripted_case(std::string name, std::string purpose, std::string rule, std::function<void()> steps);

}  // namespace ecall::lab::conform
