#include "support/program.h"

namespace ecall::testing {
namespace {

using ::testing::HasSubstr;

const std::string conform_clean = "ecall conform modem/campaign/clean ";

TEST_F(Program, ConformListsCases) {
  EXPECT_EQ(json_of(conform_clean + "--list --json --trials 7").at("trials"), 7);
  EXPECT_THAT(output_of("ecall conform --list"), HasSubstr("modem/false-alarm/coded/speech"));
}

TEST_F(Program, ConformCapturesTheSignallingCases) {
  EXPECT_EQ(json_of("ecall conform 36.523-1/11.3.6 --pcap a.pcap --json").at("test_purposes").size(), 2U);
  EXPECT_THAT(output_of(conform_clean + "--pcap a.pcap 2>&1 || true"), HasSubstr("--pcap would be empty"));
  EXPECT_THAT(output_of("tshark -r a.pcap 2>/dev/null"), HasSubstr("Attach request"));
}

TEST_F(Program, ConformGivesTheSameForAnyThreadsAndShards) {
  const std::string conform = "ecall conform modem/loss/gsm-fr/10 modem/campaign/clean --trials 4 --json ";
  const auto whole = output_of(conform + "--jobs 1");
  EXPECT_THAT(whole, ::testing::StartsWith(R"({"case":"modem/campaign/clean","verdict":"pass",)"));
  EXPECT_EQ(output_of(conform + "--jobs 5"), whole);
  EXPECT_EQ(output_of("for i in 1 2 3; do " + conform + "--shard $i/3 || exit; done"), whole);
  EXPECT_NE(output_of(conform + "--seed 2"), whole);
}

TEST_F(Program, ConformNamesACommandThatRepeatsItsSlowestCall) {
  const auto result = json_of("ecall conform modem/fault/handover/gsm-fr --trials 2 --json");
  const auto message = json_of(result.at("slowest").get<std::string>() + " --json").at("messages").at(0);
  EXPECT_NEAR(message.at("decoded_s").get<double>() - message.at("start_s").get<double>(), result.at("p95_s"), 0.06);
}

TEST_F(Program, ConformWritesItsFilesAndPassesItsOwnBaseline) {
  output_of(conform_clean + "--save-baseline b.json --junit j.xml --report r.html && xmllint --noout j.xml r.html");
  EXPECT_EQ(json_of(conform_clean + "--baseline b.json --seed 5 --json").at("baseline").at("finding"), "not slower");
  EXPECT_THAT(run(conform_clean + "--baseline b.json --trials 2").err, HasSubstr("too few trials"));
  EXPECT_THAT(output_of(conform_clean + "--trials 1 --junit -"), ::testing::EndsWith("</testsuites>\n"));
  EXPECT_THAT(run("ecall conform modem/loss --baseline b.json").err, HasSubstr("none of these cases"));
}

TEST_F(Program, ConformFailsOnASlowdownAndKeepsTheBaseline) {
  const std::string faster = R"({"format": "ecall-baseline", "version": 1,
      "cases": {"modem/campaign/clean": {"times_s": [1, 1, 1, 1, 1, 1, 1, 1]}}})";
  write_file(dir / "b.json", faster);
  EXPECT_THAT(output_of(conform_clean + "--baseline b.json --save-baseline ./b.json", 1),
              HasSubstr("slower than the baseline on clean"));
  EXPECT_EQ(read_file(dir / "b.json"), faster);
}

TEST_F(Program, ConformRefusesMistakesBeforeItRuns) {
  expect_refused("ecall conform", {{"modem/camp", "modem/campaign"},
                                   {"--trials 0", "1 to 10000"},
                                   {"--shard 2", "I/N"},
                                   {"--shard 0/4", "1 to 4"},
                                   {"--baseline none.json", "none.json: No such file"},
                                   {"--baseline /dev/zero", "16 MiB"},
                                   {"--report no/r.html", "no/r.html"},
                                   {"--report a --junit ./a", "its own file"},
                                   {"--junit - --json", "standard output"}});
}

TEST_F(Program, OnlyATerminalGetsAProgressBar) {
  EXPECT_EQ(run(conform_clean).err, "");
  const auto shown = output_of("NO_COLOR=1 TERM=xterm script -qec '" + conform_clean + "' /dev/null");
  EXPECT_THAT(shown, HasSubstr(" of 10 trials"));
  EXPECT_THAT(shown, HasSubstr("\r\x1B[K✓ modem/campaign/clean"));
}

}  // namespace
}  // namespace ecall::testing
