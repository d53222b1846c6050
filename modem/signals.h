// Whole modem signals, for files and tests. A live end makes the same samples frame by frame.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ecall/modem/types.h"

namespace ecall::modem {

/// `bytes`, filled up with zeros. Throws std::length_error past 140 bytes.
Payload to_payload(std::span<const std::uint8_t> bytes);

/// The sync frame and `versions` redundancy versions, with nothing before or after.
std::vector<std::int16_t> msd_signal(const Payload& payload, Mode mode = Mode::fast, int versions = version_count);

/// `count` control messages of 400 ms each. Throws std::out_of_range for a value past 15.
std::vector<std::int16_t> control_signal(ControlMessage message, int count = 1);

}  // namespace ecall::modem
