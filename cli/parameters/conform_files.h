// The files of `conform`: --baseline, --save-baseline, --junit, --report and --pcap.
#pragma once

#include <cstdio>
#include <optional>
#include <span>

#include "ecall/cli/arguments.h"
#include "ecall/lab/conform/runner.h"

namespace ecall::cli {

std::optional<lab::conform::Baseline> read_baseline_for(const Arguments& arguments,
                                                        std::span<const lab::conform::Case> cases);

/// Finds out before a long run that its files cannot be written. Returns the stream that is left for the results.
std::FILE* check_conform_outputs(const Arguments& arguments);
void write_conform_outputs(const Arguments& arguments, const lab::conform::Run& run);

}  // namespace ecall::cli
