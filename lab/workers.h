#pragma once

#include <algorithm>
#include <thread>
#include <vector>

namespace ecall::lab {

/// Runs `queue.work(stop_token)` on `jobs` threads, or with 0 on one for each core, but on no more than it has `units`.
template <typename Queue>
std::vector<std::jthread> start_workers(Queue& queue, int jobs, std::size_t units) {
  const std::size_t wanted =
      jobs > 0 ? static_cast<std::size_t>(jobs) : std::max(1U, std::thread::hardware_concurrency());
  std::vector<std::jthread> threads(std::min(wanted, units));
  for (auto& thread : threads) thread = std::jthread([&queue](const std::stop_token& stop) { queue.work(stop); });
  return threads;
}

}  // namespace ecall::lab
