// From a symbol's features to the odds of its eight values. What a speech codec does to a pulse is not linear, and no
// equaliser undoes it: it moves pulses, drops them, and repeats old ones in place of a lost frame. A small neural
// network has learnt how far each pattern can be trusted. One network serves all codecs. It is trained on generated
// signals only, by tools/train_symbol_model.
#pragma once

#include <array>
#include <span>

#include "ecall/modem/rx/symbol_reader.h"

namespace ecall::modem {

/// The probability of each symbol value.
using SymbolOdds = std::array<float, symbol_values>;

/// Dense layers with ReLU between them. The last unit of each layer's input is fixed at 1, and carries the biases.
struct Network {
  static constexpr std::size_t widest = 256;

  std::span<const std::size_t> widths;  ///< from the input to the output, each of whole vectors
  std::span<const float> weights;       ///< for each layer, a row for each of its inputs
};

/// The trained networks.
const Network& symbol_network(Mode mode);

/// `out` = `in` · `weights`, with the activation unless it is the last layer.
void run_layer(std::span<const float> in, const float* weights, bool last, std::span<float> out);

SymbolOdds softmax(const float* scores);

SymbolOdds symbol_odds(const Network& network, const SymbolFeatures& features);

}  // namespace ecall::modem
