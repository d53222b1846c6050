#pragma once

#include <cstdint>

namespace ecall::lab {

/// Gives each channel losses and noise of its own, which no channel of a nearby seed shares.
constexpr std::uint64_t channel_seed(std::uint64_t seed, int channel) {
  return seed + static_cast<std::uint64_t>(channel) * 0xD1B54A32D192ED03;
}

}  // namespace ecall::lab
