// modem/known-answers: the transmitters against a port of the 3GPP reference modem, sample for sample.
#pragma once

#include "ecall/lab/conform/case.h"

namespace ecall::lab::conform {

struct KnownAnswer {
  std::string_view signal;
  std::size_t samples = 0;
  std::uint64_t hash = 0;  ///< FNV-1a of the samples, low byte first

  /// Has a problem if `sent` is another signal.
  Observation check(std::span<const std::int16_t> sent) const;
};

std::vector<Case> known_answer_cases();

}  // namespace ecall::lab::conform
