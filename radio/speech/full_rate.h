// Speech frames over a full-rate traffic channel, with the codes and the interleaving of TS 45.003 from libosmocoding.
#pragma once

#include <optional>

#include "ecall/radio/traffic.h"

namespace ecall::radio {

class FullRateChannel {
 public:
  using Frame = std::vector<std::uint8_t>;

  /// `amr_mode` is 0 to 7 for TCH/AFS, or empty for TCH/FS.
  FullRateChannel(std::optional<int> amr_mode, Conditions conditions, base::Random random)
      : amr_mode_(amr_mode), conditions_(conditions), random_(random) {}

  /// Takes a frame: for GSM-FR in its RTP form, and for AMR its speech bits. Gives the one before, which the
  /// interleaving has spread over eight bursts, or nothing if the receiver marks that as bad.
  std::optional<Frame> send(std::span<const std::uint8_t> frame);

 private:
  static constexpr std::size_t burst_bits = 2 * half_payload;
  static constexpr std::size_t bursts = 8;

  std::optional<int> amr_mode_;
  Conditions conditions_;
  base::Random random_;
  std::array<std::uint8_t, bursts * burst_bits> sent_{};
  std::array<std::int8_t, bursts * burst_bits> heard_{};
};

}  // namespace ecall::radio
