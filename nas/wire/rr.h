// The radio resource messages that positioning in GSM needs (TS 44.018 9.1).
#pragma once

#include "ecall/nas/wire/mm.h"

namespace ecall::nas::rr {

/// The bits of the positioning method capability (TS 24.008 10.5.1.7).
inline constexpr std::uint8_t ms_assisted_eotd = 0x10;
inline constexpr std::uint8_t ms_assisted_gps = 0x04;
inline constexpr std::uint8_t ms_based_gps = 0x02;

/// Bits of the classmark 2: in its first octet, and in its last.
inline constexpr std::uint8_t early_classmark_sending = 0x10;
inline constexpr std::uint8_t has_classmark3 = 0x80;
inline constexpr std::uint8_t location_notification_capable = 0x20;

/// A classmark 3 with only UMTS FDD and the positioning methods. Other options move the methods, and are refused.
struct Classmark3 {
  std::uint8_t positioning = 0;

  void code(Io& io) {
    constexpr std::uint32_t positioning_present = 1U << 18U;
    constexpr unsigned positioning_shift = 13;
    constexpr std::uint32_t umts_fdd = 1U << 7U;
    std::uint32_t bits = positioning_present | (std::uint32_t{positioning} << positioning_shift) | umts_fdd;
    io.v(bits);
    if (bits >= 2 * positioning_present) io.fail("a classmark 3 with bands or other options is not supported");
    positioning = (bits & positioning_present) != 0 ? (bits >> positioning_shift) & 0x1FU : 0;
  }
};

struct ClassmarkChange {
  static constexpr Kind kind{Protocol::rr, 0x16, "CLASSMARK CHANGE"};
  mm::Classmark2 classmark2 = mm::default_classmark2;
  std::optional<Classmark3> classmark3{};
  void code(Io& io) { io.lv(classmark2), io.tlv(0x20, classmark3); }
};

struct ClassmarkEnquiry : NoElements {
  static constexpr Kind kind{Protocol::rr, 0x13, "CLASSMARK ENQUIRY"};
};

/// A segment of an RRLP message.
struct ApplicationInformation {
  static constexpr Kind kind{Protocol::rr, 0x38, "APPLICATION INFORMATION"};
  static constexpr std::uint8_t not_last = 1;
  static constexpr std::uint8_t not_first = 2;

  std::uint8_t protocol = 0;  ///< RRLP
  std::uint8_t flags = 0;
  Bytes data{};
  void code(Io& io) { io.halves(protocol, flags), io.lv(data); }
};

/// Cuts an APDU to fit LAPDm (TS 44.018 3.4.21.2).
std::vector<ApplicationInformation> segment(const Bytes& apdu);

/// Puts segments together again (3.4.21.3). One that is out of place loses the APDU that it interrupts.
class Reassembly {
 public:
  static constexpr std::size_t longest_apdu = 4096;

  std::optional<Bytes> add(const ApplicationInformation& segment);

 private:
  std::optional<Bytes> so_far_;
};

}  // namespace ecall::nas::rr
