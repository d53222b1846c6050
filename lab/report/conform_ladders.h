#pragma once

#include "ecall/lab/conform/runner.h"
#include "ecall/lab/report/page.h"

namespace ecall::lab::report {

Markup verdict_cell(conform::Verdict verdict);

/// A 3GPP case's test purposes, and a ladder for each branch. Empty for any other case.
Markup signalling_section(const conform::Entry& entry);

}  // namespace ecall::lab::report
