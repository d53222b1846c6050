// Lengths of time on the command line, and --timer.
#pragma once

#include "ecall/cli/command.h"
#include "ecall/ivs/settings.h"
#include "ecall/nas/ue.h"
#include "ecall/psap/application.h"

namespace ecall::cli {

/// "2.5", "2.5s", "500ms", "3min" or "1h". Throws UsageError, which calls the value `what`.
base::Time parse_time(std::string_view what, std::string_view text);

Parameter timer_parameter();
Parameter clear_down_parameter();

/// Applies each --timer. An end that the command does not run is null, and its timers are refused. There is no T10:
/// only a UE has a network to leave, and it has timers of its own for that.
void read_timers(const Arguments& arguments, ivs::Settings* ivs, psap::Settings* psap, nas::UeSettings* ue = nullptr);

}  // namespace ecall::cli
