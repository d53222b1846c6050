#pragma once

#include <chrono>
#include <cstdint>
#include <string_view>

#include "ecall/base/timers.h"
#include "ecall/modem/types.h"

namespace ecall::ivs {

using base::Time;

enum class Trigger : std::uint8_t { manual, automatic, test };

constexpr std::string_view name(Trigger trigger) {
  constexpr std::array<std::string_view, 3> names{"manual", "automatic", "test"};
  return names[static_cast<std::size_t>(trigger)];
}

/// The defaults are those of EN 16062.
struct Settings {
  modem::Initiation mode = modem::Initiation::push;  ///< of the first call; a redial always pushes
  bool ecall_only = false;                           ///< leaves the network when T10 ends

  Time t2 = std::chrono::hours(1);     ///< the longest call
  Time t3 = std::chrono::seconds(2);   ///< the longest initiation signal
  Time t5 = std::chrono::seconds(5);   ///< the wait for START
  Time t6 = std::chrono::seconds(5);   ///< the wait for the application-layer ACK
  Time t7 = std::chrono::seconds(20);  ///< the longest transmission
  Time t9 = std::chrono::hours(1);     ///< how long after a call a callback is answered
  Time t10 = std::chrono::hours(12);   ///< how long after a call an eCall-only unit stays on the network

  Time first_redial = std::chrono::seconds(5);      ///< after a drop
  Time redial_interval = std::chrono::seconds(30);  ///< after an attempt that failed
  Time redial_window = std::chrono::seconds(120);   ///< from the drop; the PSAP calls back after it
  int first_call_attempts = 10;                     ///< while no call has connected yet
  bool redial_after_ack = false;                    ///< also when the call drops after the MSD was acknowledged
};

}  // namespace ecall::ivs
