// Counts what this thread takes from operator new. heap_meter.cpp replaces the global operators, so it is linked only
// into the programs that need it.
#pragma once

#include <cstddef>

namespace ecall::testing {

struct HeapUse {
  std::size_t allocations = 0;
  std::size_t bytes = 0;  ///< asked for, whether or not they were given back
};

HeapUse heap_use_so_far();

HeapUse heap_use_of(const auto& work) {
  const HeapUse before = heap_use_so_far();
  work();
  const HeapUse after = heap_use_so_far();
  return {after.allocations - before.allocations, after.bytes - before.bytes};
}

}  // namespace ecall::testing
