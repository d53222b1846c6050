#pragma once

#include <algorithm>
#include <vector>

#include "ecall/base/timers.h"
#include "support/modem.h"

namespace ecall::testing {

/// Plays signals to an IVS or PSAP application, and keeps what it sends and reports.
template <typename Application>
struct ApplicationBench {
  using Event = typename decltype(std::declval<Application>().take_events())::value_type;

  void hear(const modem::Signal& signal) {
    modem::for_each_frame(signal, [this](modem::FrameIn heard) {
      modem::Frame out{};
      application.process(heard, out);
      sent.insert(sent.end(), out.begin(), out.end());
      wait(std::chrono::milliseconds(20));
    });
  }

  void hear_silence(base::Time duration) {
    hear(modem::Signal(static_cast<std::size_t>(modem::Samples(duration).count())));
  }

  /// Time passes with no audio.
  void wait(base::Time duration) { application.advance_to(now += duration); }

  template <typename What>
  std::vector<std::pair<base::Time, What>> all() {
    std::ranges::move(application.take_events(), std::back_inserter(events));
    std::vector<std::pair<base::Time, What>> found;
    for (const Event& event : events) {
      if (const auto* what = std::get_if<What>(&event.what)) found.emplace_back(event.at, *what);
    }
    return found;
  }

  template <typename What>
  std::vector<base::Time> times() {
    std::vector<base::Time> found;
    for (const auto& [at, what] : all<What>()) found.push_back(at);
    return found;
  }

  /// The control messages in what it has sent, as an independent receiver hears them.
  int count_sent(modem::ControlMessage message) const {
    const auto heard = modem::receive(sent).template all<modem::ControlHeard>();
    return static_cast<int>(
        std::ranges::count_if(heard, [&](const auto& one) { return one.reliable && one.message == message; }));
  }

  Application application;
  base::Time now{};
  modem::Signal sent{};
  std::vector<Event> events{};
};

}  // namespace ecall::testing
