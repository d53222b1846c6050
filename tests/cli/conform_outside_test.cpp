#include "support/program.h"

namespace ecall::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

const std::string our_ivs = "ecall ivs --link stdio --msd {msd}";
const std::string our_psap = "ecall psap --link stdio";
const std::string some_modem_cases =
    "modem/known-answers modem/campaign/amr-4.75-robust modem/fault/handover/gsm-fr modem/fault/echo/near "
    "modem/false-alarm/direct/tones ";

class Outside : public Program {
 protected:
  /// The cases that do not pass.
  std::vector<std::string> failing(const std::string& cases, const std::string& end, const std::string& command) const {
    const auto outcome =
        run("ecall conform --json --trials 1 " + cases + " --" + end + "-command " + shell_word(command));
    std::vector<std::string> names;
    for (const auto& result : json_lines(outcome.out)) {
      if (result.at("verdict") != "pass") names.push_back(result.at("case"));
    }
    EXPECT_EQ(outcome.status, names.empty() ? 0 : 1) << outcome.err;
    return names;
  }
};

TEST_F(Outside, OurIvsPasses) { EXPECT_THAT(failing(some_modem_cases + "application", "ivs", our_ivs), IsEmpty()); }

TEST_F(Outside, OurPsapPasses) { EXPECT_THAT(failing(some_modem_cases + "application", "psap", our_psap), IsEmpty()); }

TEST_F(Outside, AnyModeWillDo) {
  for (const std::string mode : {" --mode pull --write-first", " --mode {mode}"}) {
    EXPECT_THAT(failing("modem/campaign/clean modem/fault/echo/far", "ivs", our_ivs + mode), IsEmpty());
    EXPECT_THAT(failing("modem/campaign/clean modem/fault/echo/far", "psap", our_psap + mode), IsEmpty());
  }
  EXPECT_THAT(
      output_of("ecall conform application/ivs/no-answer --json --ivs-command '" + our_ivs + " --mode pull'", 1),
      HasSubstr("inconclusive"));
}

TEST_F(Outside, AWrongTimerFailsItsCase) {
  EXPECT_THAT(failing("application", "ivs", our_ivs + " --timer T7=60s"), ElementsAre("application/ivs/endless-nack"));
  EXPECT_THAT(failing("application", "psap", our_psap + " --timer T8=15s"), ElementsAre("application/psap/no-msd"));
}

TEST_F(Outside, MangledAudioFailsTheKnownAnswers) {
  const std::string cases = "modem/known-answers modem/campaign/clean";
  EXPECT_THAT(failing(cases, "ivs", our_ivs + " | stdbuf -o0 tr '\\230' '\\231'"),
              ElementsAre("modem/known-answers/msd", "modem/known-answers/send"));
  EXPECT_THAT(failing(cases, "psap", our_psap + " | stdbuf -o0 tr '\\230' '\\231'"),
              ElementsAre("modem/known-answers/control"));
}

TEST_F(Outside, AnIvsWithOtherBytesFails) {
  EXPECT_THAT(
      output_of("ecall conform modem/campaign/clean --trials 1 --ivs-command 'ecall ivs --link stdio --msd 0102'", 1),
      HasSubstr("other bytes"));
}

TEST_F(Outside, CasesThatCannotApplyAreLeftOutAloud) {
  const auto listed = run("ecall conform application/ivs --list --ivs-command cat");
  EXPECT_THAT(listed.err, HasSubstr("10 cases left out"));
  EXPECT_THAT(listed.out, ::testing::Not(HasSubstr("redial")));
  EXPECT_EQ(run("ecall conform application/ivs --psap-command cat").status, 2);
  EXPECT_THAT(run("ecall conform --ivs-command ' '").err, HasSubstr("--ivs-command is empty"));
}

TEST_F(Outside, NoProcessOutlivesARunThatEndsOrIsKilled) {
  // The lock is free only when every process that holds it has gone.
  const std::string conform =
      "ecall conform modem/campaign/clean --ivs-command 'flock -s held sh -c \"touch up; sleep 60\"' ";
  EXPECT_THAT(output_of(conform + "--timeout 1", 1), HasSubstr("hung"));
  output_of("rm up && flock -w 10 held true");
  output_of(conform +
            "& for i in $(seq 200); do [ -e up ] || sleep 0.05; done; kill -KILL $!; rm up && flock -w 10 held true");
}

}  // namespace
}  // namespace ecall::testing
