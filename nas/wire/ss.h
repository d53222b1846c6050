// Supplementary services outside a call (TS 24.080 clause 2). A facility is a component in BER.
#pragma once

#include "ecall/nas/wire/kind.h"

namespace ecall::nas::ss {

struct Register {
  static constexpr Kind kind{Protocol::ss, 0x3B, "REGISTER"};
  std::uint8_t transaction = 0;
  std::optional<Bytes> facility{};
  std::optional<std::uint8_t> version{};  ///< from the UE
  void code(Io& io) { io.tlv(0x1C, facility), io.tlv(0x7F, version); }
};

struct Facility {
  static constexpr Kind kind{Protocol::ss, 0x3A, "FACILITY"};
  std::uint8_t transaction = 0;
  Bytes facility{};
  void code(Io& io) { io.lv(facility); }
};

struct ReleaseComplete {
  static constexpr Kind kind{Protocol::ss, 0x2A, "RELEASE COMPLETE"};
  std::uint8_t transaction = 0;
  std::optional<Bytes> facility{};
  void code(Io& io) { io.tlv(0x1C, facility); }
};

}  // namespace ecall::nas::ss
