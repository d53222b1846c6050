#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

namespace ecall::base {

/// SplitMix64. The standard library's distributions differ between implementations, and a seed must not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t bits() {
    state_ += 0x9E3779B97F4A7C15U;
    std::uint64_t mixed = (state_ ^ (state_ >> 30U)) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ (mixed >> 27U)) * 0x94D049BB133111EBU;
    return mixed ^ (mixed >> 31U);
  }

  /// From 0 up to, but not including, 1.
  double uniform() { return static_cast<double>(bits() >> 11U) * 0x1p-53; }

  /// Of mean 0 and deviation 1, by the Box-Muller method.
  double gaussian() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

  /// A stream of its own, for one user.
  Random split() { return Random(bits()); }

 private:
  std::uint64_t state_;
};

}  // namespace ecall::base
