// The transfer times of an earlier run, to hold a later one against. docs/conformance.md has the file's form.
#pragma once

#include <filesystem>
#include <map>

#include "ecall/lab/conform/case.h"

namespace ecall::lab::conform {

struct Baseline {
  std::map<std::string, Timing, std::less<>> cases;

  /// Adds the comparison to a result that has times, and fails it if it is significantly slower.
  void hold_against(const Case& tested, Result& result) const;
};

std::string format_baseline(const Baseline& baseline);

/// Takes UTF-8 or UTF-16. Throws std::runtime_error.
Baseline parse_baseline(std::string_view content);

/// Reads standard input for `-`. Throws std::runtime_error, which names the file.
Baseline read_baseline(const std::filesystem::path& file);

}  // namespace ecall::lab::conform
