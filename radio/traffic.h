// A traffic channel in a typical urban area with ideal frequency hopping, against one co-channel interferer.
#pragma once

#include "ecall/radio/equaliser.h"

namespace ecall::radio {

struct Conditions {
  double carrier_to_interference_db = 10;  ///< of the two mean powers
  double carrier_to_noise_db = 30;         ///< Es/N0
};

/// Sends one GMSK normal burst. The interferer sends random bits without a pause, on a timing and with a fading of its
/// own.
SoftPayload send_burst(std::span<const std::uint8_t> payload, const Conditions& conditions, base::Random& random);

}  // namespace ecall::radio
