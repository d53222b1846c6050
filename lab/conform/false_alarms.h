// modem/false-alarm: sound that is no modem signal must raise no event.
#pragma once

#include "ecall/lab/conform/case.h"
#include "ecall/lab/conform/setup.h"

namespace ecall::lab::conform {

/// Plays the whole frames of `sound` to a bare receiver, an idle PSAP and an idle IVS. Says which was the first to
/// report anything or to transmit, and when. Empty if none did. With an outside end, only that one listens.
std::string find_false_alarm(const Setup& setup, std::span<const std::int16_t> sound);

std::vector<Case> false_alarm_cases(const Setup& setup);

}  // namespace ecall::lab::conform
