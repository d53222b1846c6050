// --log, --log-audio, --http and --token.
#pragma once

#include "ecall/cli/command.h"
#include "ecall/cli/views/console.h"
#include "ecall/lab/live/desk.h"

namespace ecall::cli {

std::vector<Parameter> desk_parameters();

/// Opens the log and starts the console, as far as they are asked for.
lab::live::Desk open_desk(const Arguments& arguments);

/// Says where the console listens, if there is one: in a line, or as the event CONSOLE.
void announce_console(const Console& out, const lab::live::Desk& desk, bool json);

}  // namespace ecall::cli
