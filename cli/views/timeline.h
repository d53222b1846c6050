// How results look to a person.
#pragma once

#include "ecall/cli/arguments.h"
#include "ecall/cli/views/console.h"
#include "ecall/lab/diagnosis.h"
#include "ecall/lab/wording.h"

namespace ecall::cli {

using lab::count_of;
using lab::format_seconds;

/// One line of the ladder.
struct Rung {
  int channel = 0;
  Cell ivs{};
  Cell arrow{};
  Cell psap{};
};

Rung rung_of(const lab::Signal& signal, const std::string& label);
void show_ladder_heading(const Console& out, bool with_channels = false);
void show_rung(const Console& out, const std::string& time, Rung rung, const std::string& channel = "");

/// The fields of a received MSD, and what was measured of its transfer.
void show_message(const Console& out, const lab::Message& message);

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
