#pragma once

#include <cstdint>

namespace ecall::lab::conform {

/// The 64-bit FNV-1a hash.
class Fnv1a {
 public:
  void add(std::uint8_t byte) { value_ = (value_ ^ byte) * 0x100000001b3; }
  std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 0xcbf29ce484222325;
};

}  // namespace ecall::lab::conform
