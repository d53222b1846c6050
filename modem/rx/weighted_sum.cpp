#include "ecall/modem/rx/weighted_sum.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ecall/modem/rx/weighted_sum.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ecall::modem::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, vector_floats>;

/// Four vectors of output at once: enough independent sums to keep the multipliers busy.
HWY_INLINE void sum_four_vectors(std::span<const float> weights, const float* rows, std::size_t stride, float* out) {
  const Floats d;
  const std::size_t lanes = hn::Lanes(d);
  auto sum0 = hn::Zero(d);
  auto sum1 = sum0;
  auto sum2 = sum0;
  auto sum3 = sum0;
  for (std::size_t j = 0; j < weights.size(); ++j) {
    const auto weight = hn::Set(d, weights[j]);
    const float* row = rows + j * stride;
    sum0 = hn::MulAdd(weight, hn::LoadU(d, row), sum0);
    sum1 = hn::MulAdd(weight, hn::LoadU(d, row + lanes), sum1);
    sum2 = hn::MulAdd(weight, hn::LoadU(d, row + 2 * lanes), sum2);
    sum3 = hn::MulAdd(weight, hn::LoadU(d, row + 3 * lanes), sum3);
  }
  hn::StoreU(sum0, d, out);
  hn::StoreU(sum1, d, out + lanes);
  hn::StoreU(sum2, d, out + 2 * lanes);
  hn::StoreU(sum3, d, out + 3 * lanes);
}

/// One vector of output, from four interleaved sums for the same reason.
HWY_INLINE void sum_one_vector(std::span<const float> weights, const float* rows, std::size_t stride, float* out) {
  const Floats d;
  auto sum0 = hn::Zero(d);
  auto sum1 = sum0;
  auto sum2 = sum0;
  auto sum3 = sum0;
  std::size_t j = 0;
  for (; j + 4 <= weights.size(); j += 4) {
    const float* row = rows + j * stride;
    sum0 = hn::MulAdd(hn::Set(d, weights[j]), hn::LoadU(d, row), sum0);
    sum1 = hn::MulAdd(hn::Set(d, weights[j + 1]), hn::LoadU(d, row + stride), sum1);
    sum2 = hn::MulAdd(hn::Set(d, weights[j + 2]), hn::LoadU(d, row + 2 * stride), sum2);
    sum3 = hn::MulAdd(hn::Set(d, weights[j + 3]), hn::LoadU(d, row + 3 * stride), sum3);
  }
  for (; j < weights.size(); ++j) sum0 = hn::MulAdd(hn::Set(d, weights[j]), hn::LoadU(d, rows + j * stride), sum0);
  hn::StoreU(hn::Add(hn::Add(sum0, sum1), hn::Add(sum2, sum3)), d, out);
}

void weighted_sum_kernel(std::span<const float> weights, const float* rows, std::size_t stride, std::span<float> out) {
  const std::size_t lanes = hn::Lanes(Floats());
  std::size_t i = 0;
  for (; i + 4 * lanes <= out.size(); i += 4 * lanes) sum_four_vectors(weights, rows + i, stride, &out[i]);
  for (; i < out.size(); i += lanes) sum_one_vector(weights, rows + i, stride, &out[i]);
}

float dot_kernel(std::span<const float> a, const float* b) {
  const Floats d;
  auto sum = hn::Zero(d);
  for (std::size_t i = 0; i < a.size(); i += hn::Lanes(d))
    sum = hn::MulAdd(hn::LoadU(d, &a[i]), hn::LoadU(d, b + i), sum);
  return hn::GetLane(hn::SumOfLanes(d, sum));
}

void rectify_kernel(std::span<float> values) {
  const Floats d;
  for (std::size_t i = 0; i < values.size(); i += hn::Lanes(d))
    hn::StoreU(hn::Max(hn::LoadU(d, &values[i]), hn::Zero(d)), d, &values[i]);
}

float peak_kernel(std::span<const float> values) {
  const Floats d;
  auto most = hn::Zero(d);
  for (std::size_t i = 0; i < values.size(); i += hn::Lanes(d)) most = hn::Max(most, hn::Abs(hn::LoadU(d, &values[i])));
  return hn::GetLane(hn::MaxOfLanes(d, most));
}

}  // namespace ecall::modem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ecall::modem {

HWY_EXPORT(weighted_sum_kernel);
HWY_EXPORT(dot_kernel);
HWY_EXPORT(rectify_kernel);
HWY_EXPORT(peak_kernel);

void weighted_sum(std::span<const float> weights, const float* rows, std::size_t stride, std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(weighted_sum_kernel)(weights, rows, stride, out);
}

float dot(std::span<const float> a, const float* b) { return HWY_DYNAMIC_DISPATCH(dot_kernel)(a, b); }

void rectify(std::span<float> values) { HWY_DYNAMIC_DISPATCH(rectify_kernel)(values); }

float peak(std::span<const float> values) { return HWY_DYNAMIC_DISPATCH(peak_kernel)(values); }

}  // namespace ecall::modem
#endif
