// Internal: the parts of the conformance report. A section is empty if the run has nothing for it.
#pragma once

#include "ecall/lab/conform/runner.h"
#include "ecall/lab/report/page.h"
#include "ecall/lab/simulator/record.h"

namespace ecall::lab::report {

Markup verdict_badge(conform::Verdict verdict);
Markup verdict_cell(conform::Verdict verdict);
Markup plot_time_by_path(const conform::Run& run);
Markup plot_time_by_loss(const conform::Run& run);
Markup plot_time_by_interference(const conform::Run& run);
Markup plot_errors(const simulator::Accuracy& accuracy);

/// A 3GPP case's test purposes, and a ladder for each branch. Empty for any other case.
Markup signalling_section(const conform::Entry& entry);

/// The rules that were broken, each with what came.
Markup violation_list(std::span<const conform::Violation> violations);

/// The ladder, the MSDs and the audio of each case that ran on a rig. A case's heading has its name as its id.
Markup evidence_sections(const conform::Run& run);

}  // namespace ecall::lab::report
