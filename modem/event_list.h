#pragma once

#include <array>
#include <cstddef>

#include "ecall/modem/events.h"

namespace ecall::modem {

/// Collects the events of one frame without allocating.
class EventList {
 public:
  void clear() { size_ = 0; }

  void add(const Event& event) {
    if (size_ < events_.size()) events_[size_++] = event;
  }

  Events view() const { return {events_.data(), size_}; }

 private:
  // A frame gives at most two messages, and a message at most four events.
  std::array<Event, 10> events_{};
  std::size_t size_ = 0;
};

}  // namespace ecall::modem
