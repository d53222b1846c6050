#include "ecall/lab/batch.h"

#include <algorithm>
#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>

#include "ecall/audio/names.h"
#include "ecall/lab/workers.h"

namespace ecall::lab {
namespace {

/// The files of a batch, which the threads take in order.
class FileQueue {
 public:
  FileQueue(std::span<const std::filesystem::path> files, const BatchSettings& settings)
      : files_(files), settings_(settings) {}

  void work(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (changed_.wait(lock, stop, [&] { return waiting_.size() < most_waiting || next_ == files_.size(); }) &&
           next_ < files_.size() && !stop.stop_requested()) {
      const std::size_t index = next_++;
      lock.unlock();
      FileResult result = analyse_one(index, stop);
      if (settings_.on_analysed) settings_.on_analysed(index, result);
      lock.lock();
      waiting_.emplace(index, std::move(result));
      ++done_;
      changed_.notify_all();
    }
  }

  FileResult take(std::size_t index) {
    while (true) {
      std::unique_lock lock(mutex_);
      const std::size_t done = done_;
      auto ready = waiting_.extract(index);
      lock.unlock();
      if (ready) {
        changed_.notify_all();
        return std::move(ready.mapped());
      }
      if (settings_.on_progress) settings_.on_progress(done, files_.size());
      lock.lock();
      changed_.wait(lock, [&] { return done_ != done; });
    }
  }

 private:
  /// Bounds the memory when a long file, or a slow reader of the output, holds up the results behind it.
  static constexpr std::size_t most_waiting = 256;

  FileResult analyse_one(std::size_t index, const std::stop_token& stop) const {
    FileResult result{.file = audio::utf8_name(files_[index])};
    try {
      const Observer observer = settings_.observer_for ? settings_.observer_for(index) : Observer();
      result.analysis = analyse(files_[index], settings_.source, [&](const auto& block, const auto& timeline) {
        if (stop.stop_requested()) throw std::runtime_error("the batch was stopped");
        if (observer) observer(block, timeline);
      });
    } catch (const audio::AudioError& error) {
      result.error = error.what();
    } catch (const std::exception& error) {
      result.error = "cannot decode " + result.file + ": " + error.what();
    }
    return result;
  }

  std::span<const std::filesystem::path> files_;
  const BatchSettings& settings_;

  std::mutex mutex_;  ///< for the members below
  std::condition_variable_any changed_;
  std::map<std::size_t, FileResult> waiting_;
  std::size_t next_ = 0;
  std::size_t done_ = 0;
};

}  // namespace

void analyse_all(std::span<const std::filesystem::path> files, const BatchSettings& settings) {
  FileQueue queue(files, settings);
  const auto workers = start_workers(queue, settings.jobs, files.size());

  for (std::size_t index = 0; index < files.size(); ++index) {
    const FileResult result = queue.take(index);
    if (settings.on_result) settings.on_result(index, result);
  }
}

}  // namespace ecall::lab
