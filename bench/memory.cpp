// What an end holds. Only its constructor allocates, as tests/modem/embedding_test.cpp shows.
#include <benchmark/benchmark.h>

#include "ecall/modem/ivs.h"
#include "ecall/modem/psap.h"
#include "support/heap_meter.h"

namespace ecall::bench {
namespace {

template <typename End>
void bytes_held(benchmark::State& state) {
  testing::HeapUse heap;
  while (state.KeepRunning()) heap = testing::heap_use_of([] { const End end; });
  state.SetLabel(std::to_string(sizeof(End) + heap.bytes) + " bytes");
}

BENCHMARK(bytes_held<modem::Psap>)->Name("memory/psap")->Iterations(1);
BENCHMARK(bytes_held<modem::Ivs>)->Name("memory/ivs")->Iterations(1);

}  // namespace
}  // namespace ecall::bench
