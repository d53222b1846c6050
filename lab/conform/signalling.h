// The 3GPP cases of lab/simulator, as conformance cases. Each branch is a trial.
#pragma once

#include "ecall/lab/conform/runner.h"
#include "ecall/lab/simulator/test_case.h"

namespace ecall::lab::conform {

std::vector<Case> signalling_cases(const std::optional<location::Place>& vehicle = {});

/// A test purpose fails if a check of it failed in any branch, and passes if every branch came through its last check.
/// The case passes only if every step of every branch went as written.
Result judge_records(std::span<const std::string> purposes, std::vector<simulator::Record> records);

/// The traces of all the run's branches, one after another, each from the next full minute on.
network::Trace joined_trace(const Run& run);

}  // namespace ecall::lab::conform
