// Protocol timers on a clock that the owner is told of, so that 12 hours pass as fast as 20 ms.
#pragma once

#include <algorithm>
#include <chrono>
#include <map>
#include <optional>

namespace ecall::base {

/// From any zero that the host chooses.
using Time = std::chrono::milliseconds;

template <typename Name>
class Timers {
 public:
  Time now() const { return now_; }

  void start(Name timer, Time duration) { deadlines_[timer] = now_ + duration; }
  void stop(auto... timers) { (deadlines_.erase(timers), ...); }
  bool running(Name timer) const { return deadlines_.contains(timer); }

  std::optional<Time> next_deadline() const {
    return deadlines_.empty() ? std::nullopt : std::optional(first()->second);
  }

  /// Calls `expire(timer)` for each one that is due, in order and with the clock at its deadline. Time never goes back.
  void advance_to(Time time, const auto& expire) {
    while (!deadlines_.empty() && first()->second <= time) {
      const auto [timer, deadline] = *first();
      deadlines_.erase(timer);
      now_ = std::max(now_, deadline);
      expire(timer);
    }
    now_ = std::max(now_, time);
  }

 private:
  auto first() const {
    return std::min_element(deadlines_.begin(), deadlines_.end(),
                            [](const auto& a, const auto& b) { return a.second < b.second; });
  }

  Time now_{};
  std::map<Name, Time> deadlines_;
};

}  // namespace ecall::base
