#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ecall/lab/report/conform.h"
#include "ecall/lab/report/conform_parts.h"
#include "ecall/lab/report/page.h"

namespace ecall::lab::report {
namespace {

using conform::Verdict;

Markup number_cell(const std::string& text, bool bad = false) {
  return element("td", {{"class", bad ? "number bad" : "number"}}, text);
}

Markup headline_figures(const conform::Run& run) {
  conform::Timing all;
  double listened_s = 0;
  for (const auto& [tested, result] : run.entries) {
    if (result.timing) std::ranges::copy(result.timing->times, std::back_inserter(all.times));
    listened_s += result.listened_s.value_or(0);
  }
  std::vector<Tile> figures{{fmt::format("{} of {}", run.count(Verdict::pass), run.entries.size()), "cases passed",
                             run.passed() ? Tone::good : Tone::bad}};
  if (const auto calls = std::ssize(all.times); calls > 0) {
    figures.push_back({fmt::format("{} of {}", calls - all.failures(), calls), "MSDs delivered",
                       all.failures() == 0 ? Tone::plain : Tone::bad});
    figures.push_back({fmt::format("{:.2f} s", all.mean()), "mean transfer time"});
  }
  if (run.not_run > 0) figures.push_back({std::to_string(run.not_run), "not run: it was stopped", Tone::warning});
  if (listened_s > 0) figures.push_back({fmt::format("{:g} min", listened_s / 60), "with no false alarm"});
  return tiles(figures);
}

/// It leads to the case's evidence, if there is any.
Markup name_of(const conform::Entry& entry, std::string_view shown) {
  Markup name = element("code", {}, shown);
  return entry.result.evidence.empty() ? name : element("a", {{"href", "#" + entry.tested.name}}, name);
}

Markup problem_of(const conform::Entry& entry) {
  const auto& [tested, result] = entry;
  if (!result.violations.empty()) return element("p", {}, tested.purpose) + violation_list(result.violations);
  Markup problem = element("p", {}, result.summary) +
                   element("p", {{"class", "caption"}},
                           "Rule: " + tested.rule +
                               (result.baseline ? " The case is not significantly slower than its baseline." : ""));
  if (!result.detail.empty()) problem += element("pre", {}, fmt::format("{}", fmt::join(result.detail, "\n")));
  return problem;
}

Markup problems_section(const conform::Run& run) {
  Markup rows;
  for (const auto& entry : run.entries) {
    if (entry.result.verdict == Verdict::pass) continue;
    rows += element(
        "tr", {},
        verdict_cell(entry.result.verdict) + element("td", {}, name_of(entry, entry.tested.name) + problem_of(entry)));
  }
  return rows.empty() ? Markup() : section("What did not pass", {}, table({}, rows));
}

Markup figure_cells(const conform::Result& result, const conform::Timing& timing) {
  Markup cells = number_cell(fmt::format("{:.2f} s", timing.mean())) +
                 number_cell(fmt::format("{:.2f} s", timing.p95())) +
                 number_cell(fmt::format("{} of {}", timing.failures(), timing.times.size()), timing.failures() > 0);
  if (const auto& comparison = result.baseline) {
    cells += number_cell(describe(*comparison), comparison->finding == conform::Comparison::Finding::slower);
  }
  return cells;
}

Markup heading_cells(const conform::Result& sample) {
  Markup cells = element("th", {}, "Verdict") + element("th", {}, "Case") + element("th", {}, "Purpose");
  const auto add = [&](const char* heading) { cells += element("th", {{"class", "number"}}, heading); };
  if (sample.timing) {
    for (const char* heading : {"Mean", "95th", "Failed"}) add(heading);
    if (sample.baseline) add("Baseline");
  } else {
    add("Result");
  }
  return cells;
}

/// Each different rule of a group gets a letter, if there are several.
Markup group_section(std::span<const conform::Entry> group) {
  std::vector<std::string_view> rules;
  for (const auto& entry : group) {
    if (std::ranges::count(rules, entry.tested.rule) == 0) rules.emplace_back(entry.tested.rule);
  }
  const auto letter = [&](std::string_view rule) {
    const auto index = std::ranges::find(rules, rule) - rules.begin();
    return rules.size() == 1 ? Markup()
                             : element("sup", {}, fmt::format(" {:c} ", static_cast<char>('a' + index % 26)));
  };
  Markup rows;
  for (const auto& entry : group) {
    const auto& [tested, result] = entry;
    const Markup cells = verdict_cell(result.verdict) + element("td", {}, name_of(entry, tested.short_name())) +
                         element("td", {{"class", "faint"}}, tested.purpose + letter(tested.rule)) +
                         (result.timing ? figure_cells(result, *result.timing)
                                        : element("td", {{"class", "result"}, {"colspan", "4"}}, result.summary));
    rows += element("tr", {}, cells) + "\n";
  }
  Markup notes;
  for (const auto rule : rules) notes += element("p", {{"class", "caption"}}, letter(rule) + rule);
  return section(group.front().tested.group(), {}, notes + table(heading_cells(group.front().result), rows));
}

}  // namespace

std::string describe(const conform::Comparison& comparison) {
  using enum conform::Comparison::Finding;
  if (comparison.finding == not_in_baseline) return std::string(name(comparison.finding));
  const auto certainty = comparison.finding == too_few_trials ? std::string(name(comparison.finding))
                                                              : fmt::format("p = {:.2g}", comparison.p_value);
  return fmt::format("{:+} % ({})", std::lround(100 * comparison.change), certainty);
}

std::string to_html(const conform::Run& run) {
  Markup body = headline_figures(run) + problems_section(run) + plot_time_by_path(run) + plot_time_by_loss(run) +
                plot_time_by_interference(run);
  for (const auto group : run.groups()) body += group_section(group);
  for (const auto& entry : run.entries) body += signalling_section(entry);
  body += evidence_sections(run);
  const bool timed =
      std::ranges::any_of(run.entries, [](const auto& entry) { return entry.result.timing.has_value(); });
  const std::string times = fmt::format(
      "A transfer time runs from the IVS's first sync frame to the PSAP's good CRC, less the line's delay, and a "
      "failed transfer counts as {} s. ",
      conform::failure_time_s);
  return render({
      .title = "Conformance report",
      .status = run.passed() ? badge(Tone::good, "passed") : badge(Tone::bad, "not passed"),
      .subtitle = run.subject.empty() ? fmt::format("Simulated calls through real speech codecs · seed {}", run.seed)
                                      : run.subject,
      .body = body,
      .footer = fmt::format("{}{} This report is not a certification.", timed ? times : "",
                            run.subject.empty() ? "The network is simulated."
                                                : "ecall was the other end, and simulated any speech path."),
  });
}

}  // namespace ecall::lab::report
