// A conformance run for scripts, CI servers and people. The same run always gives the same bytes.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "ecall/lab/conform/runner.h"

namespace ecall::lab::report {

/// Users' scripts depend on the keys, which docs/conformance.md lists.
nlohmann::ordered_json to_json(const conform::Case& listed);
nlohmann::ordered_json to_json(const conform::Entry& entry);

/// A test suite for each group. An inconclusive case is an `error`.
std::string to_junit(const conform::Run& run);

std::string to_html(const conform::Run& run);

/// "+3 % (p = 0.21)", or why there is no comparison.
std::string describe(const conform::Comparison& comparison);

}  // namespace ecall::lab::report
