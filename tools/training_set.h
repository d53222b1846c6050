// Examples for the symbol model: random payloads over random speech paths, described by the receiver's own front end.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "ecall/modem/rx/symbol_reader.h"

namespace ecall::tools {

struct Example {
  static constexpr float scale = 2048;  ///< of the features, which are kept as integers to save memory

  std::array<std::int16_t, modem::feature_count> features{};
  std::uint8_t symbol = 0;  ///< negated with the features
};

/// The symbols of `transmissions` transmissions, with the seeds from `first_seed` on. Uses all cores.
std::vector<Example> make_examples(modem::Mode mode, std::uint32_t first_seed, std::uint32_t transmissions);

}  // namespace ecall::tools
