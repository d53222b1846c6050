// Fits a modem::Network to examples: cross-entropy, Adam with weight decay, and a learning rate that falls to zero.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "ecall/modem/rx/symbol_model.h"
#include "training_set.h"

namespace ecall::tools {

/// The weights, laid out as modem::Network has them, after seeing `count` examples drawn at random.
std::vector<float> train_network(std::span<const std::size_t> widths, std::span<const Example> examples,
                                 std::size_t count);

/// The information that the network draws from `examples`, for each coded bit: 1 at best.
double information_per_bit(const modem::Network& network, std::span<const Example> examples);

}  // namespace ecall::tools
