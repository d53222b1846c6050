#pragma once

#include <algorithm>

#include "ecall/modem/types.h"

namespace ecall::modem {

/// One frame of the person at an end: what they say, and what they are to hear.
struct Handset {
  Frame microphone{};
  Frame speaker{};

  /// Joins the person to the line, or else keeps the modem's noise from them and their speech from the modem.
  void connect(bool open, const Frame& heard, FrameOut sent) {
    speaker = open ? heard : Frame{};
    if (open) std::ranges::copy(microphone, sent.begin());
  }
};

}  // namespace ecall::modem
