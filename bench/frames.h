#pragma once

#include <algorithm>
#include <vector>

#include "support/modem.h"

namespace ecall::bench {

using Recording = std::vector<modem::Frame>;

inline Recording in_frames(const modem::Signal& signal) {
  Recording frames;
  modem::for_each_frame(signal, [&](modem::FrameIn frame) { std::ranges::copy(frame, frames.emplace_back().begin()); });
  return frames;
}

inline modem::Signal white_noise(std::size_t seconds) {
  return modem::through("noise:3000", modem::Signal(seconds * modem::sample_rate));
}

}  // namespace ecall::bench
