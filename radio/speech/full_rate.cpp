#include "ecall/radio/speech/full_rate.h"

#include <algorithm>
#include <stdexcept>

extern "C" {
#include <osmocom/coding/gsm0503_coding.h>
}

namespace ecall::radio {

std::optional<FullRateChannel::Frame> FullRateChannel::send(std::span<const std::uint8_t> frame) {
  constexpr std::size_t half = bursts / 2 * burst_bits;
  constexpr float soft_scale = 6;
  // With every member of the set the same, and requests in the in-band bits, an error in those costs nothing.
  auto mode = static_cast<std::uint8_t>(amr_mode_.value_or(0));
  std::array modes{mode, mode, mode, mode};
  const int size = static_cast<int>(frame.size());

  std::copy(sent_.begin() + half, sent_.end(), sent_.begin());
  std::copy(heard_.begin() + half, heard_.end(), heard_.begin());
  if ((amr_mode_ ? gsm0503_tch_afs_encode(sent_.data(), frame.data(), size, 1, modes.data(), modes.size(), 0, 0)
                 : gsm0503_tch_fr_encode(sent_.data(), frame.data(), size, 1)) != 0)
    throw std::invalid_argument("a traffic channel got a frame of another codec");
  for (std::size_t first = 0; first < half; first += burst_bits) {
    const SoftPayload soft = send_burst(std::span(sent_).subspan(first, burst_bits), conditions_, random_);
    std::ranges::transform(soft, &heard_[half + first], [](float odds) {
      return static_cast<std::int8_t>(std::lround(std::clamp(odds * soft_scale, -127.0F, 127.0F)));
    });
  }

  Frame received(64);
  std::uint8_t type = 0;
  std::uint8_t request = 0;
  int errors = 0;
  int checked = 0;
  const int length = amr_mode_ ? gsm0503_tch_afs_decode(received.data(), heard_.data(), 1, modes.data(), modes.size(),
                                                        &type, &request, &errors, &checked)
                               : gsm0503_tch_fr_decode(received.data(), heard_.data(), 1, 0, &errors, &checked);
  // One in eight bad GSM-FR frames passes its 3-bit CRC, so receivers also count the bits that they have corrected.
  if (length != size || (!amr_mode_ && 7 * errors > checked)) return std::nullopt;
  received.resize(frame.size());
  return received;
}

}  // namespace ecall::radio
