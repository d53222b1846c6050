// A real MSD has about 40 bytes, and zeros fill the rest of the 140. Once the bits heard so far show such a tail, the
// decoder can take the rest of it as known, and needs less of the signal.
#pragma once

#include <cstddef>

#include "ecall/modem/rx/turbo_decoder.h"

namespace ecall::modem {

/// The first byte from which `channel` shows, beyond doubt, nothing but zeros. payload_bytes if there is no such tail.
std::size_t find_padding(const SoftBits& channel);

/// Pulls the bits from `first_byte` on toward zero: firmly, but the code can still overrule it.
void assume_padding(std::size_t first_byte, SoftBits& channel);

}  // namespace ecall::modem
