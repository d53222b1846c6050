// Every test case, and the ways to choose among them.
#pragma once

#include "ecall/lab/conform/case.h"
#include "ecall/lab/conform/setup.h"

namespace ecall::lab::conform {

/// Those of a group are next to each other. With an outside end, a case that cannot test it is inconclusive.
std::vector<Case> all_cases(const Setup& setup = {});

/// Keeps the cases that one of `names` is, or begins up to a `/` or `.`: `11.3` picks `11.3.1`, but not `11.30`.
/// No names keep all. Throws std::runtime_error for a name that picks none.
std::vector<Case> select(std::vector<Case> cases, std::span<const std::string> names);

/// Deals the cases to `count` shards, and keeps those of shard `number`, from 1. A case is never split, so its verdict
/// is the one that a single run gives.
std::vector<Case> shard(std::vector<Case> cases, int number, int count);

}  // namespace ecall::lab::conform
