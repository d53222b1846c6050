// Internal: one direction of a card, running from construction to destruction, with a ring between it and us.
#pragma once

#include <atomic>
#include <chrono>
#include <memory>

#include "ecall/audio/device/portaudio.h"
#include "ecall/audio/device/ring.h"

namespace ecall::audio {

using Seconds = std::chrono::duration<double>;

class CardStream {
 public:
  /// Throws AudioError.
  CardStream(const DeviceSettings& settings, Side side);

  /// "the sound input 'USB Audio'"
  const std::string& title() const { return title_; }
  int rate() const { return rate_; }
  std::size_t channels() const { return channels_; }

  /// The channel, from 0, of one of the signals that the card carries.
  std::size_t channel_of(std::size_t lane) const;

  /// Interleaved samples. The callback leaves it alone until connect().
  Ring& ring() { return ring_; }
  void connect() { connected_ = true; }
  /// Ends drop-outs being counted, since the ring is meant to run dry.
  void expect_end() { ending_ = true; }

  std::size_t samples_in(Seconds time) const;
  Seconds lead() const;
  /// How much the card has played or captured, connected or not.
  Seconds elapsed() const { return Seconds(static_cast<double>(frames_) / rate_); }
  int drop_outs() const { return drop_outs_; }

  /// Throws AudioError if the card has stood still for seconds. To be called all along.
  void check_running();

  /// Sleeps for a moment, and checks the card. False if a signal cut the sleep short.
  bool pause();

 private:
  struct Close {
    void operator()(void* stream) const;
  };

  void start(std::chrono::milliseconds latency);
  /// The callback. `at` is when the first frame meets the wire, and `broken` whether the card lost some before it.
  void transfer(const float* in, float* out, std::size_t frames, Seconds at, bool broken);

  PortAudio library_;
  Side side_;
  Device device_;
  std::string title_;
  int rate_;
  std::optional<int> channel_;
  std::size_t channels_;
  Ring ring_;

  std::atomic<bool> connected_ = false;
  std::atomic<bool> ending_ = false;
  std::atomic<std::uint64_t> frames_ = 0;
  std::atomic<int> drop_outs_ = 0;
  Seconds next_at_{};      ///< the callback's
  bool dropping_ = false;  ///< the callback's

  std::uint64_t checked_frames_ = 0;
  int checks_without_progress_ = 0;
  std::chrono::steady_clock::time_point progress_at_ = std::chrono::steady_clock::now();

  std::unique_ptr<void, Close> stream_;  ///< last, so that the callback has ended before the rest goes
};

}  // namespace ecall::audio
