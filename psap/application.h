// The answering point's side of EN 16062, for one call: fetching the MSD, the application-layer ACK, clear-down and
// muting. It owns no clock and no connection.
//
//     Application psap({}, now);                             // the call has been answered
//     for (; psap.in_call(); psap.advance_to(now += 20ms)) {
//       psap.process(heard, sent);
//       for (const Event& event : psap.take_events()) show(event);
//     }
#pragma once

#include <vector>

#include "ecall/modem/handset.h"
#include "ecall/modem/psap.h"
#include "ecall/psap/events.h"

namespace ecall::psap {

/// The defaults are those of EN 16062.
struct Settings {
  modem::Initiation mode = modem::Initiation::push;
  bool clear_down = false;  ///< answers a readable MSD with the clear-down, in place of the positive ACK

  Time t4 = std::chrono::seconds(5);   ///< the wait for the initiation signal
  Time t8 = std::chrono::seconds(20);  ///< the wait for a valid MSD, from the first START
};

class Application {
 public:
  explicit Application(const Settings& settings = {}, Time answered_at = {});

  /// The operator's wishes. Neither has an effect once a clear-down has begun.
  void request_msd();
  void clear_down();

  /// One frame of the call's audio. `sent` may be the same buffer as `heard`.
  void process(modem::FrameIn heard, modem::FrameOut sent);

  /// The operator's side of the next and the last frame.
  modem::Handset& handset() { return handset_; }

  void advance_to(Time now);

  /// All that happened since the last call of this function.
  std::vector<Event> take_events();

  bool in_call() const { return phase_ != Phase::ended; }
  bool speech_open() const { return speech_open_; }
  bool transmitting() const { return modem_.transmitting(); }

 private:
  enum class Phase : std::uint8_t { active, clearing, ended };
  enum class Timer : std::uint8_t { t4 = 4, t8 = 8 };

  template <typename What>
  void report(What what) {
    Event& event = events_.emplace_back();
    event.at = timers_.now();
    event.what.emplace<What>(std::move(what));
  }

  void hear(const modem::Event& event);
  void hear_msd(const modem::MsdReceived& reception);
  void update_speech();

  Settings settings_;
  base::Timers<Timer> timers_;
  std::vector<Event> events_;
  Phase phase_ = Phase::active;
  bool speech_open_ = false;
  modem::Psap modem_;
  modem::Handset handset_;
};

}  // namespace ecall::psap
