// The subscription, and the test USIM's authentication algorithm (TS 34.108 8.1.2), which is XOR and no secret.
#pragma once

#include <string>
#include <vector>

#include "ecall/nas/wire/elements.h"

namespace ecall::nas {

struct Usim {
  std::string imsi = "001010123456063";
  Plmn home{};
  Block128 key{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  bool ecall_only = false;  ///< registers only for a call, and for some hours after it (TS 31.102 5.3.40)

  // Empty if the USIM has none. A call over IMS uses the URI, or else the number.
  std::string test_number = "123456";
  std::string test_uri = "sip:ecall-test@ims.example";
  std::string reconfiguration_number = "345678";
  std::string reconfiguration_uri = "sip:ecall-reconfiguration@ims.example";

  std::vector<Plmn> forbidden_plmns{};
};

/// The network's AUTN for `rand`.
Block128 make_autn(const Block128& key, const Block128& rand, std::uint64_t sequence, std::uint16_t amf = 0x8000);

/// Whether the MAC in `autn` is right. The test USIM takes any sequence number.
bool autn_is_genuine(const Block128& key, const Block128& rand, const Block128& autn);

/// RES, for UMTS and EPS.
Block128 authentication_response(const Block128& key, const Block128& rand);

/// SRES, for a GSM challenge (TS 33.102 6.8.1.2).
std::array<std::uint8_t, 4> gsm_response(const Block128& key, const Block128& rand);

}  // namespace ecall::nas
