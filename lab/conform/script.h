// A far end that does only what it is told, right or wrong, on a clean line. It knows the tested end by its audio
// alone.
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

  /// Each looks at what came after the last thing that was found.
  std::optional<modem::ControlHeard> hears(modem::ControlType type, Samples within);
  modem::ControlHeard expect(modem::ControlType type, Samples within);
  void expect_no(modem::ControlType type, Samples during);
  modem::SyncHeard expect_sync(Samples within);
  modem::Payload expect_msd(Samples within);

  /// Returns when the signal stopped. `cause` says why it should.
  Samples expect_silence(Samples within, std::string_view cause);

  /// The signal stops `timer` after `since`, give or take 1 s.
  void expect_expiry(std::string_view name, Samples since, Samples timer);

  void expect_hang_up(Samples within);
  void expect_call_kept(Samples during);

  /// The end sent these very samples, from about `start` on.
  void expect_exactly(std::string_view what, Samples start, const Signal& signal);

  /// `otherwise` goes on from the end's name: "did not redial".
  void require(bool met, std::string_view otherwise) const;

 private:
  void step();
  bool run_until(Samples limit, const std::function<bool()>& done);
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
};

/// A case of one trial, which passes if `steps` throws nothing.
Case scripted_case(std::string name, std::string purpose, std::string rule, std::function<void()> steps);

}  // namespace ecall::lab::conform
