// The --report option of the commands that look at calls.
#pragma once

#include "ecall/cli/command.h"
#include "ecall/lab/report/call.h"

namespace ecall::cli {

Parameter report_parameter();

/// Finds out before the work that the report cannot be written, or would replace one of `others`: the files that the
/// command reads (`-` is standard input) or writes. Does nothing without --report.
void check_report_file(const Arguments& arguments, const std::vector<std::string>& others);

/// Whether the page takes standard output, so that the results must go to standard error.
bool report_takes_stdout(const Arguments& arguments);

void write_report_file(const Arguments& arguments, std::span<const lab::report::CallReport> reports);

}  // namespace ecall::cli
