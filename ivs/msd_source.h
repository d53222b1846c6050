#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "ecall/ivs/settings.h"

namespace ecall::ivs {

struct MsdOrder {
  Trigger trigger = Trigger::manual;
  Time triggered_at{};  ///< the incident, which is the time of every MSD of the eCall
  int number = 1;       ///< 1 for the eCall's first MSD, and one more for each update
};

/// Gives at most 140 bytes.
using MsdSource = std::function<std::vector<std::uint8_t>(const MsdOrder&)>;

/// Sends `bytes` as they are, valid or not. In an update, a valid MSD has its message identifier raised.
MsdSource fixed_msd(std::vector<std::uint8_t> bytes);

}  // namespace ecall::ivs
