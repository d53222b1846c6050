#include "ecall/cli/views/conform.h"

#include <fmt/core.h>

#include <algorithm>

#include "ecall/cli/views/timeline.h"
#include "ecall/lab/report/conform.h"

namespace ecall::cli {
namespace {

using lab::conform::Verdict;

Cell verdict_mark(Verdict verdict) {
  if (verdict == Verdict::pass) return {"✓ ", Style::good};
  return verdict == Verdict::fail ? Cell{"✗ ", Style::bad} : Cell{"? ", Style::warning};
}

}  // namespace

ConformView::ConformView(const Console& out, std::span<const lab::conform::Case> cases) : out_(out) {
  for (const auto& one : cases) name_width_ = std::max(name_width_, one.name.size() + 2);
}

void ConformView::part_groups(const lab::conform::Case& next) {
  if (!group_.empty() && group_ != next.group()) out_.line();
  group_ = next.group();
}

void ConformView::show_case(const lab::conform::Case& listed) {
  part_groups(listed);
  out_.line({{listed.name, Style::plain, name_width_}, {listed.purpose, Style::faint}});
}

void ConformView::show_result(const lab::conform::Entry& entry) {
  const auto& [tested, result] = entry;
  const bool passed = result.verdict == Verdict::pass;
  part_groups(tested);
  out_.line(
      {verdict_mark(result.verdict),
       {tested.name, passed ? Style::plain : Style::heading, name_width_},
       {result.summary},
       {passed && result.baseline ? " · baseline " + lab::report::describe(*result.baseline) : "", Style::faint}});
  for (const auto& [number, text, verdict] : result.test_purposes) {
    if (!passed) out_.line({{"    "}, verdict_mark(verdict), {fmt::format("TP {}: {}", number, text)}});
  }
  for (const auto& line : result.detail) out_.line({{"    " + line, Style::faint}});
}

void ConformView::show_total(const lab::conform::Run& run) const {
  const auto cases = count_of(static_cast<int>(run.entries.size()), "case");
  out_.line();
  if (run.not_run > 0)
    out_.line({{fmt::format("? stopped, with {} not run", count_of(run.not_run, "case")), Style::warning}});
  if (run.count(Verdict::pass) == std::ssize(run.entries))
    return out_.line({{fmt::format("✓ {} passed", cases), Style::good}});
  out_.line({{fmt::format("✗ {} of {} did not pass:", std::ssize(run.entries) - run.count(Verdict::pass), cases),
              Style::bad}});
  for (const auto& [tested, result] : run.entries) {
    if (result.verdict != Verdict::pass) out_.line({{"    " + tested.name}});
  }
}

void note_real_time(std::span<const lab::conform::Case> cases) {
  using namespace std::chrono_literals;
  std::chrono::seconds time{};
  for (const auto& one : cases) time += one.real_time * one.trials;
  if (time == 0s) return;
  report_note(fmt::format("{} in real time will take about {}. Ctrl-C keeps the results so far",
                          count_of(static_cast<int>(cases.size()), "case"),
                          time < 90s ? fmt::format("{} s", time.count()) : fmt::format("{} min", (time + 30s) / 1min)));
}

void note_missing_comparisons(const lab::conform::Run& run) {
  using enum lab::conform::Comparison::Finding;
  for (const auto& [finding, why] : {std::pair{too_few_trials, "too few trials; 8 in each run are enough"},
                                     std::pair{not_in_baseline, "not in it"}}) {
    const auto count = std::ranges::count_if(run.entries, [wanted = finding](const lab::conform::Entry& one) {
      return one.result.baseline && one.result.baseline->finding == wanted;
    });
    if (count == 0) continue;
    report_note(fmt::format("{} not held against the baseline: {}", count_of(static_cast<int>(count), "case"), why));
  }
}

}  // namespace ecall::cli
