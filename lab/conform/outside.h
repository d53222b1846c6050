// What the modem cases do differently for an outside program, of which only the audio is known.
#pragma once

#include "ecall/lab/conform/case.h"
#include "ecall/lab/conform/setup.h"

namespace ecall::lab::conform {

/// The signals that a call on a clean line can draw from the program, sample for sample.
std::vector<Case> outside_known_answer_cases(const Setup& setup);

/// Says what the program sent on hearing `sound` that it did not send to the silence before. Empty if nothing.
std::string find_outside_false_alarm(const Setup& setup, std::span<const std::int16_t> sound);

/// Makes the cases that do not run the program inconclusive, and limits what a hang can cost: it fails the rest of its
/// case unrun, and hangs in three cases in a row fail all the rest.
void adapt_to_outside_ends(std::span<Case> cases);

}  // namespace ecall::lab::conform
