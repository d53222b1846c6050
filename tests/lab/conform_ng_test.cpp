// The cases for a real end, on our own ends and a virtual clock.
#include <gmock/gmock.h>

#include "ecall/lab/report/conform.h"
#include "lab/faulty_ends.h"

namespace ecall::lab::conform {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::IsEmpty;

/// "CASE: RULE", or with what the bench lacked.
std::vector<std::string> broken_rules(const std::string& name, const Setup& setup) {
  std::vector<std::string> broken;
  for (const auto& [tested, result] : run_named(name, setup).entries) {
    if (result.verdict == Verdict::pass) continue;
    broken.push_back(std::string(tested.short_name())
                         .append(": ")
                         .append(result.violations.empty() ? result.summary : result.violations[0].rule));
  }
  return broken;
}

TEST(NgCases, OurEndsPass) {
  const auto run = run_cases(select(all_cases(), std::array<std::string, 2>{"ng", "eu-2017-79"}));
  EXPECT_EQ(run.count(Verdict::pass), 33) << report::to_junit(run);
}

TEST(NgCases, ARunGivesTheSameReportEachTime) {
  const auto cases = select(all_cases(), std::array<std::string, 3>{"ng/ivs/callback", "ng/psap/evs", "ng/psap/tcp"});
  EXPECT_TRUE(report::to_html(run_cases(cases, {.jobs = 1})) == report::to_html(run_cases(cases, {.jobs = 3})));
}

TEST(NgCases, WhatTheStandardsLeaveOpenPasses) {
  EXPECT_THAT(
      broken_rules("ng/ivs", {.ivs = {.mode = Initiation::pull, .first_redial = 100s, .first_call_attempts = 1}}),
      IsEmpty());
  EXPECT_THAT(broken_rules("ng/psap", {.psap = {.mode = Initiation::pull, .clear_down = true}}), IsEmpty());
  EXPECT_THAT(broken_rules("ng/psap", {.psap = {.busy = true}}),
              ElementsAre(::testing::StartsWith("in-band: the PSAP is busy")));
}

TEST(NgCases, WrongTimersFailTheirOwnCases) {
  EXPECT_THAT(broken_rules("ng/ivs", {.ivs = {.t9 = 1s, .redial_window = 0s}}),
              ElementsAre("dropped: no-redial", "callback: no-callback"));
}

TEST(RegulationCases, T9HasToLieBetweenTheTwoTimelines) {
  EXPECT_THAT(broken_rules("eu-2017-79/annex-viii", {.ivs = {.t9 = 64min}}),
              ElementsAre("annex-viii: still-reachable"));
  EXPECT_THAT(broken_rules("eu-2017-79/annex-x", {.ivs = {.t9 = 55min}}), ElementsAre("annex-x: power-not-kept"));
}

}  // namespace
}  // namespace ecall::lab::conform
