#pragma once

#include <algorithm>
#include <cstdint>
#include <random>
#include <vector>

#include "ecall/modem/receiver.h"
#include "ecall/modem/signals.h"
#include "support/speech.h"

namespace ecall::modem {

using Signal = std::vector<std::int16_t>;

inline Payload random_payload(unsigned seed, std::size_t length = payload_bytes) {
  std::mt19937 random(seed);
  Payload payload{};
  std::generate_n(payload.begin(), length, [&random] { return static_cast<std::uint8_t>(random()); });
  return payload;
}

inline Signal operator+(Signal first, const Signal& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

using codecs::through;

inline Signal say(ControlType type, int count, std::uint8_t value = 0) { return control_signal({type, value}, count); }

class EventLog {
 public:
  void add(Events events) { events_.insert(events_.end(), events.begin(), events.end()); }
  bool empty() const { return events_.empty(); }

  template <typename Kind>
  std::vector<Kind> all() const {
    std::vector<Kind> found;
    for (const Event& event : events_) {
      if (const auto* one = std::get_if<Kind>(&event)) found.push_back(*one);
    }
    return found;
  }

  int sent(ControlType type) const {
    const auto messages = all<ControlSent>();
    return static_cast<int>(
        std::ranges::count(messages, type, [](const ControlSent& message) { return message.message.type; }));
  }

 private:
  std::vector<Event> events_;
};

/// Gives `signal` to `take`, frame by frame.
inline void for_each_frame(Signal signal, const auto& take) {
  signal.resize((signal.size() + frame_samples - 1) / frame_samples * frame_samples);
  for (std::size_t n = 0; n < signal.size(); n += frame_samples) take(FrameIn(&signal[n], frame_samples));
}

inline EventLog receive(const Signal& signal) {
  Receiver receiver;
  EventLog log;
  for_each_frame(signal, [&](FrameIn frame) { log.add(receiver.process(frame)); });
  log.add(receiver.finish());
  return log;
}

}  // namespace ecall::modem
