#include "ecall/lab/report/conform_parts.h"

#include <fmt/core.h>

#include "ecall/lab/record/describe.h"
#include "ecall/lab/report/ladder.h"
#include "ecall/lab/simulator/record.h"

namespace ecall::lab::report {
namespace {

constexpr std::size_t ue_party = 0;
constexpr std::size_t simulator_party = 1;

std::string margin_text(const simulator::Step& step, base::Time at) {
  return fmt::format("{} · {}", step.number, clock_text(at));
}

Rung rung_of(const simulator::Line& line) {
  using enum simulator::Line::Kind;
  Rung rung{.time = margin_text(line.step, line.at),
            .from = line.kind == uplink || line.kind == at_ue ? ue_party : simulator_party,
            .to = line.kind == downlink || line.kind == at_ue ? ue_party : simulator_party,
            .label = line.label,
            .detail = line.detail};
  if (line.step.purpose > 0 && line.kind != downlink) {
    rung.label += fmt::format(" · TP {}", line.step.purpose);
    rung.tone = Tone::good;
  }
  return rung;
}

Markup branch_ladder(const simulator::Record& record) {
  std::vector<Rung> rungs;
  rungs.reserve(record.lines.size() + 1);
  for (const simulator::Line& line : record.lines) rungs.push_back(rung_of(line));
  if (const auto& failure = record.failure) {
    rungs.push_back({margin_text(failure->step, failure->at), ue_party, simulator_party,
                     "Expected: " + failure->expected, "Came: " + failure->came,
                     failure->step.purpose > 0 ? Tone::bad : Tone::warning, true});
  }
  const Markup content = element("summary", {}, record.branch.empty() ? "Steps" : "Steps with " + record.branch) +
                         ladder({"UE", "System simulator"}, rungs);
  return record.failure ? element("details", {{"open", "open"}}, content) : element("details", {}, content);
}

Markup fix_table(const conform::Result& result) {
  const auto place = [](double latitude, double longitude) {
    return element("td", {}, fmt::format("{:.6f}°, {:.6f}°", latitude, longitude));
  };
  Markup rows;
  bool any = false;
  for (const auto& record : result.records) {
    for (const simulator::Fix& fix : record->fixes) {
      any = true;
      rows +=
          element("tr", {},
                  element("td", {}, record->branch) + element("td", {}, fix.method) +
                      place(fix.latitude_deg, fix.longitude_deg) + place(fix.msd_latitude_deg, fix.msd_longitude_deg) +
                      element("td", {}, fmt::format("{:.1f} m", fix.error_m)));
    }
  }
  Markup headings;
  for (const char* name : {"Branch", "Method", "Solved position", "MSD's position", "Error"})
    headings += element("th", {}, name);
  return any ? table(headings, rows) : Markup{};
}

}  // namespace

Markup verdict_badge(conform::Verdict verdict) {
  using conform::Verdict;
  const Tone tone = verdict == Verdict::pass ? Tone::good : (verdict == Verdict::fail ? Tone::bad : Tone::warning);
  return badge(tone, name(verdict));
}

Markup verdict_cell(conform::Verdict verdict) { return element("td", {{"class", "narrow"}}, verdict_badge(verdict)); }

Markup signalling_section(const conform::Entry& entry) {
  if (entry.result.records.empty()) return {};
  Markup rows;
  for (const auto& [number, text, verdict] : entry.result.test_purposes) {
    rows += element("tr", {}, verdict_cell(verdict) + element("td", {}, fmt::format("TP {}: {}", number, text)));
  }
  Markup content = table({}, rows) + fix_table(entry.result);
  for (const auto& record : entry.result.records) {
    for (const simulator::Accuracy& accuracy : record->accuracies) content += plot_errors(accuracy);
    content += branch_ladder(*record);
  }
  return section(entry.tested.name, entry.tested.purpose, content);
}

}  // namespace ecall::lab::report
