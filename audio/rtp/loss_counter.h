#pragma once

#include <bitset>
#include <cstdint>

namespace ecall::audio::rtp {

/// What the sequence numbers of one SSRC say about the network. Give it packets of every payload type.
class LossCounter {
 public:
  void add(std::uint16_t sequence);

  std::int64_t received() const { return received_; }  ///< without duplicates
  std::int64_t lost() const { return expected_ - received_; }
  std::int64_t reordered() const { return reordered_; }
  std::int64_t duplicates() const { return duplicates_; }

 private:
  /// A longer step, either way, is the sender starting again.
  static constexpr std::int64_t window = 1024;

  std::uint16_t highest_ = 0;
  std::int64_t run_ = 0;      ///< sequence numbers from the start to the highest
  std::bitset<window> seen_;  ///< bit n stands for highest_ - n
  std::int64_t expected_ = 0;
  std::int64_t received_ = 0;
  std::int64_t reordered_ = 0;
  std::int64_t duplicates_ = 0;
};

}  // namespace ecall::audio::rtp
