#include "ecall/modem/rx/symbol_model.h"

#include <algorithm>
#include <cmath>

#include "ecall/modem/rx/weighted_sum.h"

namespace ecall::modem {

void run_layer(std::span<const float> in, const float* weights, bool last, std::span<float> out) {
  weighted_sum(in, weights, out.size(), out);
  if (last) return;
  rectify(out);
  out.back() = 1;
}

SymbolOdds softmax(const float* scores) {
  constexpr float lowest = -30;  // keeps clear of denormals
  const float best = *std::max_element(scores, scores + symbol_values);
  SymbolOdds odds{};
  float sum = 0;
  for (std::size_t value = 0; value < odds.size(); ++value)
    sum += odds[value] = std::exp(std::max(lowest, scores[value] - best));
  for (float& share : odds) share /= sum;
  return odds;
}

SymbolOdds symbol_odds(const Network& network, const SymbolFeatures& features) {
  std::array<std::array<float, Network::widest>, 2> buffers;
  std::span<const float> in = features.values;
  const float* weights = network.weights.data();
  for (std::size_t layer = 1; layer < network.widths.size(); ++layer) {
    const auto out = std::span(buffers[layer % 2]).first(network.widths[layer]);
    run_layer(in, weights, layer + 1 == network.widths.size(), out);
    weights += in.size() * out.size();
    in = out;
  }
  SymbolOdds odds = softmax(in.data());
  if (features.negated) std::ranges::reverse(odds);
  return odds;
}

}  // namespace ecall::modem
