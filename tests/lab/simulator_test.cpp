// Every test purpose must fail on a unit that is broken in that respect.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "broken_unit.h"
#include "ecall/lab/conform/registry.h"
#include "ecall/lab/conform/signalling.h"
#include "ecall/lab/report/conform.h"

namespace ecall::lab::simulator {
namespace {

using namespace nas;
using namespace std::chrono_literals;
using conform::Verdict;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

const auto wrong_category = changed<cc::EmergencySetup>([](auto& setup) { *setup.category ^= 0x60U; });
const auto both_categories = changed<cc::EmergencySetup>([](auto& setup) { setup.category = 0x60; });
const auto ordinary_service = changed<mm::CmServiceRequest>([](auto& sent) { sent.type = mm::ServiceType::call; });
const auto eps_only_attach = changed<emm::AttachRequest>([](auto& sent) { sent.type = emm::AttachType::eps; });
const auto keeps_guti = changed<emm::AttachRequest>([](auto& sent) { sent.identity = {network::default_guti}; }, 1);
const auto keeps_key = changed<emm::AttachRequest>([](auto& sent) { sent.key = 0; }, 1);
const auto keeps_area = changed<emm::AttachRequest>([](auto& sent) { sent.last_area = Area{}; }, 1);
const auto eps_only_detach = changed<emm::DetachRequest>([](auto& sent) { sent.type = emm::DetachType::eps; });
const auto ordinary_pdn =
    changed<esm::PdnConnectivityRequest>([](auto& sent) { sent.type = esm::RequestType::initial; });
const auto not_periodic =
    changed<emm::TrackingAreaUpdateRequest>([](auto& sent) { sent.type = emm::UpdateType::combined; }, 2);
const auto ordinary_cause_in_lte = [](TraceEntry& entry) {
  auto* step = std::get_if<Rrc>(&entry.transmission.content);
  if (step != nullptr && entry.rat == Rat::lte && step->cause == EstablishmentCause::emergency) {
    step->cause = EstablishmentCause::originating_call;
  }
  return true;
};
const auto msd_in_invite = changed<Ims>([](Ims& sent) { sent.msd = {1}; });

/// An attempt in LTE at the time of step 9, made out of the last message of the CS call.
bool tries_lte_anyway(TraceEntry& entry) {
  if (network::name_of(entry) == "CHANNEL RELEASE") {
    entry = {entry.at + 21s, true, Rat::lte, {1, Rrc{Rrc::Type::random_access}}};
  }
  return true;
}

void as_it_is(Device& /*device*/) {}
void registers_at_power_on(Device& device) { device.ue.usim->ecall_only = false; }
void never_raises_identifier(Device& device) {
  device.msd = [](const ivs::MsdOrder& order) { return test_msd(order.trigger, 1); };
}
void claims_a_crash(Device& device) { device.msd = ivs::fixed_msd(test_msd(ivs::Trigger::automatic, 1)); }

struct Fault {
  std::string case_number;
  int purpose = 0;
  std::vector<std::string> steps;  ///< where it shows, in each branch. Empty for a branch that it is not made for
  std::string came;
  void (*change)(Device&) = as_it_is;
  Interference interference{};
};

const std::vector<Fault> faults{
    {"13.3.1.1", 1, {"3"}, "cause: registration", registers_at_power_on},
    {"13.3.1.1", 2, {"5"}, "cause: emergency", [](Device& d) { d.ue.usim->forbidden_plmns = {Plmn{}}; }},
    {"13.3.1.1", 2, {"24"}, "automatic eCall", as_it_is, wrong_category},
    {"13.3.1.1", 2, {"41-45"}, "silence", [](Device& d) { d.application.mode = modem::Initiation::pull; }},
    {"13.3.1.1", 2, {"54"}, "activation: automatic", claims_a_crash},
    {"13.3.1.1", 3, {"61-62"}, "cause: detach", [](Device& d) { d.ue.t3242 = 119min; }},
    {"11.3.1", 1, {"2"}, "PRACH", registers_at_power_on},
    {"11.3.1", 2, {"4"}, "EPS only", as_it_is, eps_only_attach},
    {"11.3.1", 3, {"19"}, "PDN: initial", as_it_is, ordinary_pdn},
    {"11.3.1", 4, {"33-56"}, "nothing", as_it_is, lost("Paging")},
    {"11.3.1", 5, {"62"}, "type: combined", as_it_is, not_periodic},
    {"11.3.1", 5, {"62"}, "DETACH REQUEST", [](Device& d) { d.ue.t3444 = 1h; }},
    {"11.3.1", 6, {"64"}, "at 12:01:", [](Device& d) { d.ue.t3444 = 12h - 1min; }},
    {"11.3.1", 6, {"64"}, "nothing", [](Device& d) { d.ue.t3444 = 12h + 1min; }},
    {"11.3.1", 6, {"64"}, "EPS only", as_it_is, eps_only_detach},
    {"11.3.1", 6, {"added"}, "GUTI", as_it_is, keeps_guti},
    {"11.3.1", 6, {"added"}, "key: 0", as_it_is, keeps_key},
    {"11.3.2", 1, {"4"}, "EPS only", as_it_is, eps_only_attach},
    {"11.3.2", 2, {"parallel 1"}, "sip:other@", [](Device& d) { d.ue.usim->test_uri = "sip:other@ims.example"; }},
    {"11.3.2", 3, {"39-62"}, "nothing", [](Device& d) { d.application.t9 = 30s; }},
    {"11.3.2", 4, {"68"}, "nothing", as_it_is, lost("TRACKING AREA UPDATE REQUEST")},
    {"11.3.2", 5, {"72"}, "at 11:01:", [](Device& d) { d.ue.t3445 = 11h; }},
    {"11.3.2", 5, {"added"}, "ATTACH REQUEST", as_it_is, keeps_area},
    {"11.3.3", 1, {"2a10", "2b9"}, "manual eCall", as_it_is, wrong_category},
    {"11.3.3", 2, {"25", "25"}, "originating call", as_it_is, ordinary_cause_in_lte},
    {"11.3.3", 2, {"26-39", "26-39"}, "MSD: 1 bytes", as_it_is, msd_in_invite},
    {"11.3.4", 1, {"2a5", "2b4"}, "service: call", as_it_is, ordinary_service},
    {"11.3.4", 2, {"", "9"}, "PRACH", as_it_is, tries_lte_anyway},
    {"11.3.5", 1, {"4a10", "5b9"}, "value 96", as_it_is, both_categories},
    {"11.3.5", 1, {"4a2", ""}, "nothing", as_it_is, lost("RRC CONNECTION REQUEST")},
    {"11.3.6", 1, {"4"}, "PRACH", [](Device& d) { d.ue.usim->forbidden_plmns.clear(); }},
    {"11.3.6", 2, {"8"}, "EPS only", as_it_is, eps_only_attach},
    {"11.3.7", 1, {"34"}, "ROUTING AREA UPDATE REQUEST", as_it_is, lost("HANDOVER TO UTRAN COMPLETE")},
    {"11.3.7", 1, {"41"}, "identifier: 1", never_raises_identifier},
    {"11.3.8", 1, {"32"}, "nothing", as_it_is, lost("MobilityFromEUTRACommand")},
    {"11.3.8", 1, {"37"}, "identifier: 1", never_raises_identifier},
};

std::vector<Verdict> verdicts_of(const conform::Result& result) {
  std::vector<Verdict> verdicts;
  std::ranges::transform(result.test_purposes, std::back_inserter(verdicts), &conform::TestPurpose::verdict);
  return verdicts;
}

TEST(Simulator, TheEcallCasesPassInEveryBranch) {
  const std::vector<std::string> ecall_cases{"34.123-1/13", "36.523-1"};
  std::vector<std::string> names;
  for (const auto& [tested, result] :
       conform::run_cases(conform::select(conform::signalling_cases(), ecall_cases)).entries) {
    EXPECT_EQ(result.verdict, Verdict::pass) << tested.name << ::testing::PrintToString(result.detail);
    names.push_back(tested.name + "×" + std::to_string(result.records.size()));
  }
  EXPECT_THAT(names, ElementsAre("34.123-1/13.3.1.1×1", "36.523-1/11.3.1×1", "36.523-1/11.3.2×1", "36.523-1/11.3.3×2",
                                 "36.523-1/11.3.4×2", "36.523-1/11.3.5×2", "36.523-1/11.3.6×1", "36.523-1/11.3.7×1",
                                 "36.523-1/11.3.8×1"));
}

TEST(Simulator, EachFaultFailsItsTestPurposeAtItsStep) {
  for (const Fault& fault : faults) {
    SCOPED_TRACE(fault.case_number + " TP " + std::to_string(fault.purpose) + ": " + fault.came);
    TestCase tested = case_numbered(fault.case_number);
    fault.change(tested.device);
    const conform::Result result = judged(tested, fault.interference);
    EXPECT_EQ(result.verdict, Verdict::fail);
    EXPECT_EQ(verdicts_of(result).at(static_cast<std::size_t>(fault.purpose - 1)), Verdict::fail);
    for (std::size_t branch = 0; branch < tested.branches.size(); ++branch) {
      const Failure failure = result.records.at(branch)->failure.value_or(Failure{"", {}, "", fault.came});
      EXPECT_EQ(failure.step.number, fault.steps.at(branch));
      EXPECT_THAT(failure.came, HasSubstr(fault.came));
    }
  }
}

TEST(Simulator, EveryTestPurposeHasAFault) {
  std::vector<TestCase> tested_elsewhere = positioning_cases();
  std::ranges::copy(positioning::accuracy_cases(), std::back_inserter(tested_elsewhere));
  for (const TestCase& tested : all_test_cases()) {
    if (std::ranges::count(tested_elsewhere, tested.name, &TestCase::name) > 0) continue;
    for (int purpose = 1; purpose <= std::ssize(tested.purposes); ++purpose) {
      EXPECT_TRUE(std::ranges::any_of(faults,
                                      [&](const Fault& fault) {
                                        return tested.name.ends_with("/" + fault.case_number) &&
                                               fault.purpose == purpose;
                                      }))
          << tested.name << " TP " << purpose;
    }
  }
}

TEST(Simulator, AFaultOutsideTheChecksIsInconclusive) {
  using enum Verdict;
  TestCase wrong_key = case_numbered("11.3.1");
  wrong_key.device.ue.usim->key = {};
  const conform::Result early = judged(wrong_key);
  EXPECT_EQ(early.verdict, inconclusive);
  EXPECT_THAT(verdicts_of(early), ElementsAre(pass, pass, inconclusive, inconclusive, inconclusive, inconclusive));
  EXPECT_THAT(early.detail, ElementsAre(HasSubstr("step 5-13"), HasSubstr("expected: AUTHENTICATION RESPONSE"),
                                        HasSubstr("AUTHENTICATION FAILURE (cause: 20)")));

  const conform::Result late = judged(case_numbered("11.3.6"), lost("200 (BYE)"));
  EXPECT_EQ(late.verdict, inconclusive);
  EXPECT_THAT(verdicts_of(late), ElementsAre(pass, pass));
}

TEST(Simulator, AMessageInTheWrongCellOrUnreadableFails) {
  const auto elsewhere = [](TraceEntry& entry) {
    if (network::name_of(entry) == "HANDOVER COMPLETE") entry.transmission.cell = 1;
    return true;
  };
  EXPECT_THAT(judged(case_numbered("11.3.8"), elsewhere).detail.at(2), HasSubstr("HANDOVER COMPLETE in cell 1 "));
  const auto cut_short = [](TraceEntry& entry) {
    if (auto* bytes = std::get_if<Bytes>(&entry.transmission.content)) bytes->resize(4);
    return true;
  };
  EXPECT_THAT(judged(case_numbered("11.3.1"), cut_short).detail.at(2), HasSubstr("unreadable"));
}

TEST(Simulator, ReportsShowTheStepWhatWasExpectedAndWhatCame) {
  TestCase tested = case_numbered("11.3.2");
  tested.device.ue.usim->test_uri = "sip:&lt@ims.example";
  const conform::Entry entry{conform::signalling_cases().at(3), judged(tested)};

  const nlohmann::ordered_json json = report::to_json(entry);
  EXPECT_EQ(json.at("test_purposes").at(0).at("verdict"), "pass");
  EXPECT_EQ(json.at("test_purposes").at(1).at("verdict"), "fail");
  const auto& failure = json.at("branches").at(0).at("failure");
  EXPECT_EQ(failure.at("step"), "parallel 1");
  EXPECT_THAT(failure.at("expected").get<std::string>(), HasSubstr(Usim{}.test_uri));

  EXPECT_THAT(report::to_html({.entries = {entry}}),
              AllOf(HasSubstr("class=\"ladder\""), HasSubstr("ATTACH REQUEST · TP 1"),
                    HasSubstr("Came: INVITE (to: sip:&amp;lt@")));
}

}  // namespace
}  // namespace ecall::lab::simulator
