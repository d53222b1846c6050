// What the IVS application does. The first four are orders to the network, and the others are reports.
#pragma once

#include <cstdint>
#include <variant>
#include <vector>

#include "ecall/ivs/settings.h"
#include "ecall/modem/events.h"

namespace ecall::ivs {

/// Answer with Application::connected() or disconnected().
struct Dial {
  Trigger trigger = Trigger::manual;
  int attempt = 1;
};

/// Take the incoming call, and answer with connected() or disconnected().
struct Answer {};

/// End the call. The application already counts it as over.
struct HangUp {
  enum class Reason : std::uint8_t { clear_down, t2, user };
  Reason reason = Reason::user;
};

struct LeaveNetwork {};

struct Connected {
  bool callback = false;
};

struct Disconnected {
  bool will_redial = false;
};

/// The eCall ended with no call connected, or with the redials used up.
struct DiallingAbandoned {};

struct MsdPrepared {
  int number = 1;  ///< within the eCall, as the message identifier counts
  std::vector<std::uint8_t> bytes;
};

/// The PSAP gave the application-layer ACK.
struct MsdAccepted {};

struct SpeechChanged {
  bool open = false;
};

struct TimerExpired {
  int number = 0;  ///< 5 for T5
};

struct Event {
  Time at{};
  /// The times inside a modem event count from the start of the call's audio.
  std::variant<Dial, Answer, HangUp, LeaveNetwork, Connected, Disconnected, DiallingAbandoned, MsdPrepared, MsdAccepted,
               SpeechChanged, TimerExpired, modem::Event>
      what;
};

}  // namespace ecall::ivs
