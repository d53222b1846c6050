#pragma once

#include <ctime>

namespace ecall::bench {

/// The CPU time that `work` takes on this thread, in microseconds. Time given to other programs does not count.
double cpu_microseconds(const auto& work) {
  timespec start{};
  timespec end{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &start);
  work();
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &end);
  return 1e6 * static_cast<double>(end.tv_sec - start.tv_sec) + 1e-3 * static_cast<double>(end.tv_nsec - start.tv_nsec);
}

}  // namespace ecall::bench
