#pragma once

#include <cstdint>
#include <random>

namespace ecall::tools {

/// Random choices that are the same with every standard library.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : bits_(seed) {}

  std::uint64_t seed() { return bits_(); }
  std::size_t below(std::size_t count) { return bits_() % count; }
  int between(int low, int high) { return low + static_cast<int>(below(static_cast<std::size_t>(high - low) + 1)); }
  bool percent(int chance) { return between(0, 99) < chance; }
  float uniform(float low, float high) { return low + (high - low) * static_cast<float>(bits_() >> 40U) / (1U << 24U); }

 private:
  std::mt19937_64 bits_;
};

}  // namespace ecall::tools
