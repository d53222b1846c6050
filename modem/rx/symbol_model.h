#pragma once

#include <array>

#include "ecall/modem/rx/symbol_reader.h"

namespace ecall::modem {

/// The probability of each symbol value.
using SymbolOdds = std::array<float, symbol_values>;

SymbolOdds symbol_odds(Mode mode, const SymbolFeatures& features);

}  // namespace ecall::modem
