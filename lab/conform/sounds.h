// What a modem hears when no modem is talking.
#pragma once

#include <cstdint>
#include <vector>

#include "ecall/modem/types.h"

namespace ecall::lab::conform {

enum class Sound : std::uint8_t {
  speech,  ///< voiced and unvoiced syllables of a source-filter model, from many voices
  tones,   ///< steady, gliding and paired tones, the modem's own 500 and 800 Hz among them
  dtmf,
  noise,  ///< white, rumbling, narrow-band, and clicks
};

/// Pieces of the sound with pauses between them, at levels from faint to clipped.
std::vector<std::int16_t> generate(Sound sound, modem::Samples length, std::uint64_t seed);

}  // namespace ecall::lab::conform
