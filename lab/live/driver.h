// Moves frames, wishes and events between an application and a link of any kind. Every rule is the application's.
#pragma once

#include <algorithm>

#include "ecall/lab/live/call.h"

namespace ecall::lab::live {

/// Orders to the network, such as ivs::Dial, are among the events: a link that has signalling acts on them.
template <typename Application>
class Driver {
 public:
  Driver(Application& application, audio::Link& link, CallOptions options)
      : application_(application), link_(link), options_(std::move(options)) {
    base::CallPlan plan{.hang_up_after_transfer = options_.hang_up_after_transfer,
                        .await_callback = options_.await_callback};
    if (options_.duration) plan.hang_up_at = now_ + std::min(*options_.duration, base::Time::max() - now_);
    for (const base::Time time : options_.requests_at) plan.requests_at.insert(now_ + time);
    application_.follow(std::move(plan));
  }

  /// One frame. Gives the reason once the call is over.
  std::optional<Ending> step() {
    application_.advance_to(now_);
    pass_on_events();
    if (const auto ending = application_.ending()) return ending;
    if (!grant_wishes()) return Ending::hung_up;
    for (std::string& text : options_.poll ? options_.poll() : std::vector<std::string>{}) tell(Note{std::move(text)});
    const bool line_up = exchange_frame();
    pass_on_events();
    for (std::string& text : link_.take_notes()) tell(Note{std::move(text)});
    if (line_up || !application_.in_call()) return std::nullopt;
    return grant_wishes() ? far_end_left() : Ending::hung_up;
  }

  /// Lets time pass with no audio, between calls.
  void skip(base::Time time) { now_ += time; }

  Ending run() {
    std::optional<Ending> ending;
    while (!ending) ending = step();
    return *ending;
  }

  /// False to hang up.
  bool grant(Wish wish) {
    if constexpr (side == Side::psap) {
      if (wish == Wish::request_msd) application_.request_msd();
      if (wish == Wish::clear_down) application_.clear_down();
    }
    return wish != Wish::hang_up;
  }

  /// Reports it, after what the application has done so far.
  void tell(Happening what) {
    pass_on_events();
    report({side, now_, std::move(what)});
  }

  /// Reports the call's last event.
  CallEnded end(Ending ending) {
    pass_on_events();
    report({side, now_, CallEnded{ending, ok()}});
    return {ending, ok()};
  }

  Ending far_end_left() const { return progress_.clearing_down ? Ending::clear_down : Ending::line_ended; }
  base::Time now() const { return now_; }
  bool ok() const { return progress_.ok; }

 private:
  static constexpr Side side = std::is_same_v<Application, ivs::Application> ? Side::ivs : Side::psap;

  bool grant_wishes() {
    while (const auto wish = options_.next_wish ? options_.next_wish() : std::nullopt) {
      if (!grant(*wish)) return false;
    }
    return true;
  }

  bool exchange_frame() {
    modem::Frame heard{};
    modem::Frame sent{};
    if (!link_.read(heard)) return false;
    speak();
    application_.process(heard, sent);
    const bool line_up = link_.write(sent);
    if (options_.tap) side == Side::ivs ? options_.tap(sent, heard) : options_.tap(heard, sent);
    application_.advance_to(now_ += modem::Frames(1));
    return line_up;
  }

  void speak() {
    speaking_ = application_.in_call() && (speaking_ || application_.speech_open());
    if (options_.speech == nullptr || !speaking_) return;
    modem::Frame& microphone = application_.handset().microphone = {};
    if (options_.speech->read(speech_, microphone.size())) std::ranges::copy(speech_.front(), microphone.begin());
  }

  void pass_on_events() {
    // An order that is carried out may bring more.
    for (auto events = application_.take_events(); !events.empty(); events = application_.take_events()) {
      for (const auto& own : events) {
        const Event event = to_event(own, connected_at_);
        if (std::holds_alternative<ivs::Connected>(event.what)) connected_at_ = std::max(own.at, options_.start);
        report(event);
      }
    }
    if constexpr (side == Side::psap) {
      while (application_.take_signalled_request()) report({side, now_, SipMsdRequested{}});
    }
  }

  void report(const Event& event) {
    progress_.follow(event.what);
    if (options_.on_event) options_.on_event(event);
  }

  Application& application_;
  audio::Link& link_;
  CallOptions options_;
  base::Time now_ = options_.start;
  base::Time connected_at_ = options_.start;
  audio::Block speech_;
  bool speaking_ = false;
  Progress progress_;
};

}  // namespace ecall::lab::live
