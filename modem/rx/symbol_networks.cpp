// The trained weights, stored as bytes with one scale for each row and widened when the program is compiled.
#include <cstdint>

#include "ecall/modem/rx/symbol_model.h"

namespace ecall::modem {
namespace {

#include "ecall/modem/rx/symbol_weights.inc"

template <std::size_t Layers, std::size_t Rows, std::size_t Count>
constexpr std::array<float, Count> widen(const std::array<std::size_t, Layers>& widths,
                                         const std::array<float, Rows>& scales,
                                         const std::array<std::int8_t, Count>& bytes) {
  std::array<float, Count> weights{};
  float* weight = weights.data();
  const std::int8_t* byte = bytes.data();
  const float* scale = scales.data();
  for (std::size_t layer = 0; layer + 1 < Layers; ++layer) {
    for (std::size_t row = 0; row < widths[layer]; ++row, ++scale) {
      for (const float* end = weight + widths[layer + 1]; weight != end;)
        *weight++ = *scale * static_cast<float>(*byte++);
    }
  }
  return weights;
}

alignas(64) constexpr auto fast_weights = widen(fast_widths, fast_scales, fast_bytes);
alignas(64) constexpr auto robust_weights = widen(robust_widths, robust_scales, robust_bytes);

}  // namespace

const Network& symbol_network(Mode mode) {
  static constexpr Network fast{fast_widths, fast_weights};
  static constexpr Network robust{robust_widths, robust_weights};
  return mode == Mode::fast ? fast : robust;
}

}  // namespace ecall::modem
