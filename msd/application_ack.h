// The application-layer ACK of EN 16062: four bits, carried in the modem's higher-layer ACK. There is no negative one.
#pragma once

#include <cstdint>

namespace ecall::msd {

inline constexpr std::uint8_t positive_ack = 0x0;
inline constexpr std::uint8_t clear_down_ack = 0x2;

/// Only the status bit counts: the others are reserved.
constexpr bool orders_clear_down(std::uint8_t ack) { return (ack & clear_down_ack) != 0; }

}  // namespace ecall::msd
