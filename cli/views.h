// How results look to a person.
#pragma once

#include "ecall/cli/arguments.h"
#include "ecall/cli/console.h"
#include "ecall/lab/timeline.h"

namespace ecall::cli {

/// "1.44 s"
std::string format_seconds(modem::Samples time);

/// "1 channel", "2 channels"
std::string count_of(int count, std::string_view thing);

/// The call as a ladder with the IVS on the left and the PSAP on the right, then each of its messages.
void show_timeline(const Console& out, const lab::Timeline& timeline, int channels);

/// The fields in plain words, and any warnings.
void show_msd(const Console& out, const msd::Decoded& decoded);

/// Says what a command has written: as JSON, or else on standard error.
void show_written(const Arguments& arguments, const std::string& file, modem::Samples length);

}  // namespace ecall::cli
