// A call log's CSV and audio, as docs/call-log.md describes them. Users' scripts depend on the columns' names.
#pragma once

#include "ecall/psap/desk/log_reader.h"

namespace ecall::lab::live {

/// The lines come without a line end.
std::string log_csv_header();

/// One line for each MSD, or a single one for a call without any.
std::vector<std::string> log_csv_rows(const psap::CallRecord& call);

/// Writes the uplink as channel 0 and the downlink as channel 1, with silence where the log has a gap. Gives the
/// length.
modem::Samples export_audio(const psap::LogReader& log, psap::CallId call, const std::filesystem::path& file);

}  // namespace ecall::lab::live
