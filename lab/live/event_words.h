#pragma once

#include "ecall/lab/live/event.h"

namespace ecall::lab::live {

enum class Tone : std::uint8_t { plain, good, warning, bad };

struct Words {
  std::string text;  ///< "START", "speech open"
  Tone tone = Tone::plain;
};

/// Empty for an event that tells a person nothing beyond its neighbours.
std::optional<Words> to_words(const Event& event);

}  // namespace ecall::lab::live
