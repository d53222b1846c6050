// The one vector kernel behind the correlators, the filters and the symbol model. Highway picks the instruction set
// when the program runs.
#pragma once

#include <cstddef>
#include <span>

namespace ecall::modem {

/// The lengths of `out`, `a` and `values` below are multiples of this.
inline constexpr int vector_floats = 16;

/// out[i] = Σ weights[j] · rows[j · stride + i]. With a stride of 1 it is a correlation, with a stride of out.size()
/// a product of vector and matrix.
void weighted_sum(std::span<const float> weights, const float* rows, std::size_t stride, std::span<float> out);

inline void correlate(std::span<const float> taps, const float* signal, std::span<float> out) {
  weighted_sum(taps, signal, 1, out);
}

/// Σ a[i] · b[i]
float dot(std::span<const float> a, const float* b);

/// Sets negative values to 0.
void rectify(std::span<float> values);

/// The greatest magnitude.
float peak(std::span<const float> values);

}  // namespace ecall::modem
