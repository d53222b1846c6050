// The signals of TS 26.267, sample by sample. Positions count from the start of the tone.
#pragma once

#include <cstdint>
#include <span>

#include "ecall/modem/types.h"
#include "ecall/modem/wire/code.h"

namespace ecall::modem {

/// The preamble with no offset, at `position` in the sync frame: 0 or ±sync_amplitude.
int preamble_sample(int position);

/// Fills `out` with an MSD transmission from `position` on. It never ends, and is silent before position 0.
void write_msd(const CodedBits& coded, Mode mode, std::int64_t position, std::span<std::int16_t> out);

/// Fills `out` with part of one control message, from `position` on.
void write_control(ControlMessage message, int position, std::span<std::int16_t> out);

}  // namespace ecall::modem
