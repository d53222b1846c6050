#include <fmt/format.h>

#include <algorithm>

#include "ecall/lab/report/conform.h"
#include "ecall/lab/report/markup.h"

namespace ecall::lab::report {
namespace {

std::vector<Attribute> suite_attributes(std::string_view name, std::span<const conform::Entry> entries) {
  const auto count = [&](conform::Verdict verdict) {
    return std::to_string(std::ranges::count(entries, verdict, [](const auto& one) { return one.result.verdict; }));
  };
  return {{"name", name},
          {"tests", std::to_string(entries.size())},
          {"failures", count(conform::Verdict::fail)},
          {"errors", count(conform::Verdict::inconclusive)}};
}

Markup junit_case(const conform::Entry& entry) {
  const auto& [tested, result] = entry;
  Markup content;
  if (result.verdict != conform::Verdict::pass) {
    content = element(result.verdict == conform::Verdict::fail ? "failure" : "error",
                      {{"message", result.summary}, {"type", name(result.verdict)}},
                      fmt::format("{}\n{}", tested.rule, fmt::join(result.detail, "\n")));
  }
  content += element("system-out", {}, result.summary);
  return element("testcase", {{"classname", tested.group()}, {"name", tested.name}}, content);
}

}  // namespace

std::string to_junit(const conform::Run& run) {
  Markup suites = "\n";
  for (const auto group : run.groups()) {
    Markup cases = "\n";
    for (const auto& entry : group) cases += "    " + junit_case(entry) + "\n";
    suites += "  " + element("testsuite", suite_attributes(group.front().tested.group(), group), cases + "  ") + "\n";
  }
  return fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}\n",
                     element("testsuites", suite_attributes("ecall conform", run.entries), suites).str());
}

}  // namespace ecall::lab::report
