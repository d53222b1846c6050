// Internal: the plots of the conformance report. Each is a section, or empty if the run has nothing for it.
#pragma once

#include "ecall/lab/conform/runner.h"
#include "ecall/lab/report/markup.h"

namespace ecall::lab::report {

Markup plot_time_by_path(const conform::Run& run);
Markup plot_time_by_loss(const conform::Run& run);

}  // namespace ecall::lab::report
