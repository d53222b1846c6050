// How test cases and their results look to a person.
#pragma once

#include "ecall/cli/views/console.h"
#include "ecall/lab/conform/runner.h"

namespace ecall::cli {

class ConformView {
 public:
  /// The columns are made wide enough for `cases`.
  ConformView(const Console& out, std::span<const lab::conform::Case> cases);

  void show_case(const lab::conform::Case& listed);
  void show_result(const lab::conform::Entry& entry);
  void show_total(const lab::conform::Run& run) const;

 private:
  void part_groups(const lab::conform::Case& next);

  Console out_;
  std::size_t name_width_ = 0;
  std::string group_;
};

/// Says on standard error how long the cases take, if they run on a real link.
void note_real_time(std::span<const lab::conform::Case> cases);

/// Says on standard error which cases were not held against the baseline, and why.
void note_missing_comparisons(const lab::conform::Run& run);

}  // namespace ecall::cli
