// How results look to a person.
#pragma once

#include "ecall/cli/arguments.h"
#include "ecall/cli/console.h"
#include "ecall/lab/diagnosis.h"
#include "ecall/lab/wording.h"

namespace ecall::cli {

using lab::count_of;
using lab::format_seconds;

/// The call as a ladder with the IVS on the left and the PSAP on the right, then each of its transfers.
void show_transfers(const Console& out, const lab::Timeline& timeline, int channels);

void show_findings(const Console& out, const std::vector<lab::Finding>& findings);

/// The transfers, then the whole diagnosis.
void show_timeline(const Console& out, const lab::Timeline& timeline, int channels);

/// The fields in plain words, and any warnings.
void show_msd(const Console& out, const msd::Decoded& decoded);

/// Says what a command has written: as JSON, or else on standard error.
void show_written(const Arguments& arguments, const std::string& file, modem::Samples length);

}  // namespace ecall::cli
