// Call control for GSM and UMTS (TS 24.008 9.3).
#pragma once

#include "ecall/nas/wire/elements.h"
#include "ecall/nas/wire/kind.h"

namespace ecall::nas::cc {

/// Set in the transaction identifier by the side that did not begin the call (TS 24.007 11.2.3.1.3).
inline constexpr std::uint8_t to_originator = 8;

/// Speech, full rate only.
inline constexpr std::uint8_t speech_bearer = 0xA0;

/// The bits of the emergency category (10.5.4.33).
inline constexpr std::uint8_t manual_ecall = 0x20;
inline constexpr std::uint8_t automatic_ecall = 0x40;

struct EmergencySetup {
  static constexpr Kind kind{Protocol::cc, 0x0E, "EMERGENCY SETUP"};
  std::uint8_t transaction = 0;
  std::optional<std::uint8_t> bearer{};
  std::optional<std::uint8_t> category{};
  void code(Io& io) { io.tlv(0x04, bearer), io.tlv(0x2E, category); }
};

struct Setup {
  static constexpr Kind kind{Protocol::cc, 0x05, "SETUP"};
  std::uint8_t transaction = 0;
  std::optional<std::uint8_t> bearer{};
  std::optional<CalledNumber> called{};
  void code(Io& io) { io.tlv(0x04, bearer), io.tlv(0x5E, called); }
};

/// A message of which only the header matters here.
template <const Kind& MessageKind>
struct Bare {
  static constexpr Kind kind = MessageKind;
  std::uint8_t transaction = 0;
  void code(Io& /*io*/) {}
};

inline constexpr Kind alerting{Protocol::cc, 0x01, "ALERTING"};
inline constexpr Kind call_proceeding{Protocol::cc, 0x02, "CALL PROCEEDING"};
inline constexpr Kind connect{Protocol::cc, 0x07, "CONNECT"};
inline constexpr Kind call_confirmed{Protocol::cc, 0x08, "CALL CONFIRMED"};
inline constexpr Kind connect_acknowledge{Protocol::cc, 0x0F, "CONNECT ACKNOWLEDGE"};
using Alerting = Bare<alerting>;
using CallProceeding = Bare<call_proceeding>;
using Connect = Bare<connect>;
using CallConfirmed = Bare<call_confirmed>;
using ConnectAcknowledge = Bare<connect_acknowledge>;

struct Disconnect {
  static constexpr Kind kind{Protocol::cc, 0x25, "DISCONNECT"};
  std::uint8_t transaction = 0;
  CallCause cause{};
  void code(Io& io) { io.lv(cause); }
};

struct Release {
  static constexpr Kind kind{Protocol::cc, 0x2D, "RELEASE"};
  std::uint8_t transaction = 0;
  std::optional<CallCause> cause{};
  void code(Io& io) { io.tlv(0x08, cause); }
};

struct ReleaseComplete {
  static constexpr Kind kind{Protocol::cc, 0x2A, "RELEASE COMPLETE"};
  std::uint8_t transaction = 0;
  std::optional<CallCause> cause{};
  void code(Io& io) { io.tlv(0x08, cause); }
};

}  // namespace ecall::nas::cc
