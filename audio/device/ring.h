// Internal: the way between a card's callback and our thread. One thread writes and one reads, and neither waits, locks
// or allocates. A drop-out costs the samples that it hits and no time: all later ones keep their places.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

namespace ecall::audio {

class Ring {
 public:
  explicit Ring(std::size_t capacity) : samples_(capacity) {}

  /// For the writer. What does not fit reaches the reader as silence. Returns how many samples that is.
  std::size_t write(std::span<const float> samples);
  void write_silence(std::size_t count);

  /// For the reader. What has not come yet is silence, and is dropped when it comes. Returns how many samples that is.
  std::size_t read(std::span<float> samples);
  void skip(std::size_t count);

  /// For the reader: how many samples read() has ready.
  std::size_t ready() const;

  /// For any thread: samples written less samples read, counting the lost ones. Negative when the reader is ahead.
  std::int64_t lead() const { return lead_; }

 private:
  std::size_t room() const { return samples_.size() - static_cast<std::size_t>(stored_ - taken_); }
  void store_owed_silence();
  void drop_late_samples();

  static_assert(std::atomic<std::uint64_t>::is_always_lock_free);

  std::vector<float> samples_;
  std::atomic<std::uint64_t> stored_ = 0;
  std::atomic<std::uint64_t> taken_ = 0;
  std::atomic<std::int64_t> lead_ = 0;
  std::size_t owed_silence_ = 0;  ///< the writer's
  std::size_t late_ = 0;          ///< the reader's
};

}  // namespace ecall::audio
