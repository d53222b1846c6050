#pragma once

#include "ecall/lab/live/event.h"
#include "ecall/lab/wording.h"

namespace ecall::lab::live {

struct Words {
  std::string text;  ///< "START", "speech open"
  Tone tone = Tone::plain;
};

/// Empty for an event that tells a person nothing beyond its neighbours.
std::optional<Words> to_words(const Event& event);

}  // namespace ecall::lab::live
