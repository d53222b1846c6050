// The 12 rays of a typical urban area (TS 45.005, C.3.3, the second setting), in the 900 MHz band. Each has Rayleigh
// fading with the classical Doppler spectrum, and together they have a mean power of 1.
#pragma once

#include <array>

#include "ecall/radio/burst.h"

namespace ecall::radio {

using UrbanRays = std::array<Ray, 12>;

/// With ideal frequency hopping, each burst meets rays that owe nothing to the last one's, at any speed.
UrbanRays hop(base::Random& random);

/// On one frequency.
class Fading {
 public:
  Fading(double speed_kmh, base::Random random);

  /// `time` is in symbols.
  UrbanRays at(double time) const;

 private:
  struct Wave {
    double turn = 0;  ///< radians in a symbol
    double phase = 0;
  };

  std::array<std::array<Wave, 16>, UrbanRays{}.size()> waves_{};
};

}  // namespace ecall::radio
