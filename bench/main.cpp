#include <benchmark/benchmark.h>
#include <hwy/targets.h>

#include <cstdint>
#include <iostream>
#include <string>
#include <string_view>

namespace {

constexpr std::string_view simd_flag = "--simd=";

void print_help() {
  std::cout << "--simd=NAME limits the modem to one instruction set. This machine has:";
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) std::cout << ' ' << hwy::TargetName(target);
  std::cout << "\nECALL_SHARED_DIR names a folder with recordings/uplink.jsonl, for psap_receiving_recordings.\n"
               "--benchmark_filter=REGEX picks benchmarks, and --benchmark_list_tests names them.\n";
}

bool limit_to(std::string_view name) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    if (name != hwy::TargetName(target)) continue;
    hwy::SetSupportedTargetsForTest(target);
    return true;
  }
  return false;
}

}  // namespace

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv, print_help);
  for (int n = 1; n < argc; ++n) {
    const std::string_view argument = argv[n];
    if (argument.starts_with(simd_flag) && limit_to(argument.substr(simd_flag.size()))) continue;
    std::cerr << "Cannot use " << argument << ". --help lists the options and this machine's instruction sets.\n";
    return 2;
  }
  benchmark::AddCustomContext("simd", hwy::TargetName(hwy::SupportedAndGeneratedTargets().front()));
  benchmark::SetDefaultTimeUnit(benchmark::kMillisecond);
  return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 2;
}
