#include <gmock/gmock.h>

#include <random>

#include "lab/faulty_ends.h"
#include "support/files.h"

namespace ecall::lab::conform {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;
using Finding = Comparison::Finding;

const std::string gsm_case = "modem/campaign/gsm-fr";

Timing repeated(std::size_t count, TransferTime time) { return {std::vector(count, time)}; }

std::string version_1_file() { return testing::read_file(testing::source_file("tests/lab/data/baseline-v1.json")); }

TEST(Timing, CountsAFailureAs200Seconds) {
  Timing timing = repeated(19, 1.0);
  timing.times.emplace_back();
  EXPECT_DOUBLE_EQ(timing.mean(), 219.0 / 20);
  EXPECT_EQ(timing.p95(), 1);
  timing.times.emplace_back();
  EXPECT_EQ(timing.p95(), 200);
  EXPECT_EQ(timing.failures(), 2);
}

TEST(Comparison, NeedsBothSizeAndCertainty) {
  EXPECT_EQ(compare(repeated(8, 1.0), repeated(8, 1.1)).finding, Finding::slower);
  EXPECT_EQ(compare(repeated(10, 1.0), repeated(10, std::nullopt)).finding, Finding::slower);
  EXPECT_EQ(compare(repeated(10, 1.0), repeated(10, 1.04)).finding, Finding::not_slower);
  EXPECT_EQ(compare(repeated(10, 2.0), repeated(10, 1.0)).finding, Finding::not_slower);
  const auto few = compare(repeated(3, 1.0), repeated(3, 9.0));
  EXPECT_EQ(few.finding, Finding::too_few_trials);
  EXPECT_NEAR(few.p_value, 1.0 / 20, 0.01);  // one of the 20 ways to split six times in two
}

TEST(Comparison, TiesAndLongTailsRaiseNoFalseAlarm) {
  std::mt19937 random(1);
  const auto draw = [&](std::size_t count) {
    Timing timing;
    while (timing.times.size() < count)
      timing.times.emplace_back(random() % 10 == 0 ? 3 + static_cast<int>(random() % 9) : 1.34);
    return timing;
  };
  for (std::size_t round = 0; round < 200; ++round) {
    const Timing before = draw(round % 2 == 0 ? 10 : 300);
    EXPECT_NE(compare(before, draw(1 + round % 40)).finding, Finding::slower) << round;
  }
}

TEST(Baseline, FailsAWeakenedReceiverThatPassesWithoutIt) {
  const Baseline baseline = run_named(gsm_case, {}).to_baseline();
  const auto half_deaf = with_psap(10, [](int frame, modem::FrameOut heard) {
    if (frame % 5 == 0) mute(heard);
  });
  EXPECT_EQ(result_of(gsm_case, half_deaf, {.seed = 2}).verdict, Verdict::pass);
  const Result result = result_of(gsm_case, half_deaf, {.seed = 2, .baseline = baseline});
  EXPECT_EQ(result.verdict, Verdict::fail);
  EXPECT_THAT(result.summary, HasSubstr("slower than the baseline on gsm-fr"));
}

TEST(Baseline, PassesTheSameReceiverWithOtherSeedsAndTrials) {
  const std::string name = "modem/loss/gsm-fr/10";
  const Baseline baseline = run_named(name, {.trials = 12}).to_baseline();
  for (const int trials : {7, 10, 20}) {
    const auto result = result_of(name, {.trials = trials}, {.seed = std::uint64_t(trials), .baseline = baseline});
    EXPECT_EQ(result.baseline.value_or(Comparison{}).finding, Finding::not_slower) << result.summary;
  }
}

TEST(Baseline, ReadsVersion1HoweverItWasSaved) {
  const std::string plain = version_1_file();
  std::string windows = "\xEF\xBB\xBF";
  std::string utf16 = "\xFF\xFE";
  for (const char letter : plain) {
    windows += letter == '\n' ? "\r\n" : std::string{letter};
    utf16 += {letter, '\0'};
  }
  for (const auto& content : {plain, windows, utf16}) {
    const Baseline baseline = parse_baseline(content);
    EXPECT_EQ(baseline.cases.at(gsm_case).times.size(), 10U);
    EXPECT_EQ(format_baseline(baseline), plain);
  }
}

TEST(Baseline, KeepsFailures) {
  const Baseline saved{{{"a \"b\"", Timing{{1.234625, std::nullopt}}}}};
  EXPECT_EQ(parse_baseline(format_baseline(saved)).cases.at("a \"b\"").times, saved.cases.begin()->second.times);
}

TEST(Baseline, SaysWhatIsWrongWithAFile) {
  const std::string start = R"({"format": "ecall-baseline", "version": )";
  for (const auto& refused : std::initializer_list<std::pair<std::string, std::string>>{
           {"", "empty"},
           {"\x01\x02", "not text"},
           {"{\n\n  ]", "line 3"},
           {"[1]", "ecall-baseline"},
           {std::string(10'001, '['), "over 10000 lists"},
           {start + "2}", "update ecall"},
           {start + "1e999}", "too large"},
           {start + R"("1"})", R"("version" is "1")"},
           {start + "1}", "cases"},
           {start + R"(1, "cases": {"a": {"times_s": []}}})", "times_s"},
           {start + R"(1, "cases": {"a": {"times_s": [1, 0]}}})", R"(time 2 of "a" is 0)"},
       }) {
    EXPECT_THAT([&] { parse_baseline(refused.first); }, ThrowsMessage<std::runtime_error>(HasSubstr(refused.second)));
  }
}

TEST(Baseline, ADamagedFileIsReadOrRefused) {
  std::mt19937 random(2);
  const std::string plain = version_1_file();
  for (int round = 0; round < 500; ++round) {
    std::string content = plain;
    content[random() % content.size()] = static_cast<char>(random());
    try {
      const Baseline baseline = parse_baseline(content);
      for (const auto& [name, timing] : baseline.cases) EXPECT_GT(timing.mean(), 0) << name;
    } catch (const std::runtime_error& error) {
      EXPECT_THAT(error.what(), HasSubstr("--save-baseline"));
    }
  }
}

}  // namespace
}  // namespace ecall::lab::conform
