// Internal: a coordinate as text.
#pragma once

#include <cmath>
#include <cstdint>
#include <string>

#include "ecall/base/text.h"
#include "ecall/msd/msd.h"

namespace ecall::msd {

/// Degrees, with the fewest digits that give the same milliarcseconds again.
inline std::string exact_degrees(std::int32_t mas) {
  int decimals = 0;
  double scale = 1;
  // Ends by 7 decimals, whose step is 0.36 mas.
  while (std::llround(std::round(to_degrees(mas) * scale) / scale * mas_per_degree) != mas) {
    ++decimals;
    scale *= 10;
  }
  return base::fixed(std::round(to_degrees(mas) * scale) / scale, decimals);
}

}  // namespace ecall::msd
