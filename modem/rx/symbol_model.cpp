#include "ecall/modem/rx/symbol_model.h"

#include <algorithm>
#include <cmath>

namespace ecall::modem {

SymbolOdds symbol_odds(Mode /*mode*/, const SymbolFeatures& features) {
  constexpr std::size_t first_height = 80;
  constexpr std::size_t usual_residue = 119;
  constexpr float doubt = 0.003F;
  const float residue = features.values[usual_residue] / 2 + 0.5F;
  const float sharpness = std::min(8.0F, 1.2F / (residue * residue + 0.02F));
  SymbolOdds odds{};
  float sum = 0;
  for (std::size_t place = 0; place < odds.size() / 2; ++place) {
    const float height =
        std::clamp(features.values[first_height + place], -3.0F, 3.0F) * (features.negated ? -1.0F : 1.0F);
    sum += odds[place] = std::exp(sharpness * height);
    sum += odds[odds.size() - 1 - place] = std::exp(-sharpness * height);
  }
  for (float& share : odds) share = share / sum * (1 - symbol_values * doubt) + doubt;
  return odds;
}

}  // namespace ecall::modem
