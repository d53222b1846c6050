// `loopback --network` and `ivs --at`, as a user runs them.
#include "support/program.h"

namespace ecall::testing {
namespace {

using ::testing::HasSubstr;

class OnNetwork : public Program {
 protected:
  /// The times of the messages of that name in a chapter.
  static std::vector<double> times(const nlohmann::json& result, const std::string& chapter, const std::string& name) {
    std::vector<double> found;
    for (const auto& part : result.at("story")) {
      for (const auto& entry : part.at("signalling")) {
        if (part.at("chapter") == chapter && entry.at("name") == name) found.push_back(entry.at("time_s"));
      }
    }
    return found;
  }

  /// Starts `program`, which logs to ivs.log, and runs `script` with the modem on descriptor 3. Gives what it awaited.
  std::string dialogue(const std::string& program, const std::string& script) const {
    return output_of("rm -f ivs.log; " + program + R"( &
      until grep -qs AT_PORT ivs.log; do kill -0 $! || exit; sleep 0.02; done
      port=$(head -1 ivs.log | grep -oE '/dev/pts/[0-9]+|127.0.0.1:[0-9]+') || exit
      [[ $port == /* ]] || port=/dev/tcp/${port/://}
      exec 3<>"$port"
      say() { printf '%s\r' "$1" >&3; }
      await() { while IFS= read -r -t 20 line <&3; do echo "$line"; [[ $line != *"$1"* ]] || return 0; done; false; }
      )" + script + "; wait $!");
  }

  const std::string modem = "timeout 60 ecall ivs --json --events ivs.log --speed 100 ";
};

TEST_F(OnNetwork, TheStoryGoesFromPowerOnToDetach) {
  for (const std::string network : {"gsm", "umts", "lte"}) {
    const auto result = json_of("ecall loopback --json --pcap nas.pcap --network " + network);
    const bool lte = network == "lte";
    EXPECT_EQ(result["ok"], true);
    EXPECT_THAT(result["messages"].at(0)["hex"].get<std::string>(), ::testing::StartsWith(example_hex));
    EXPECT_EQ(result["messages"][0]["via"], lte ? "invite" : "in_band");
    EXPECT_EQ(result["events"].empty(), lte);
    EXPECT_TRUE(result["story"].at(0)["signalling"].empty());
    EXPECT_EQ(times(result, "standby", lte ? "TRACKING AREA UPDATE REQUEST" : "LOCATION UPDATING REQUEST").size(), 3);
    EXPECT_NEAR(times(result, "detach", lte ? "DETACH REQUEST" : "IMSI DETACH INDICATION").at(0),
                result["story"].at(4)["time_s"].get<double>() + 12 * 3600, 1);
    EXPECT_THAT(read_file(dir / "nas.pcap"), HasSubstr(lte ? "nas-eps_plain" : "gsm_a_dtap"));
  }
}

TEST_F(OnNetwork, TheUsimDecidesWhenTheUnitRegisters) {
  const auto capable =
      json_of("ecall loopback --json --network lte --usim " + shell_word(source_file("samples/usim.json")));
  EXPECT_EQ(times(capable, "power_on", "ATTACH REQUEST").size(), 1);
  EXPECT_EQ(times(capable, "detach", "DETACH REQUEST").size(), 1);
  write_file(dir / "barred.json", R"({"imsi": "262011234567890", "forbidden_plmns": ["001-01"]})");
  for (const std::string usim : {"none", "barred.json"}) {
    const auto limited = json_of("ecall loopback --json --network gsm --usim " + usim);
    EXPECT_TRUE(times(limited, "call", "LOCATION UPDATING REQUEST").empty());
    EXPECT_EQ(times(limited, "call", "EMERGENCY SETUP").size(), 1);
  }
}

TEST_F(OnNetwork, TheOtherOptionsKeepWorking) {
  EXPECT_THAT(output_of("ecall loopback --network umts --clear-down --timer T3242=1h --record a.wav --report a.html"),
              ::testing::AllOf(HasSubstr("The unit hangs up"), HasSubstr("T3242 runs out: detach, at 1:00:")));
  EXPECT_THAT(output_of("ecall decode --json a.wav"), HasSubstr(example_hex));
  EXPECT_THAT(read_file(dir / "a.html"), HasSubstr("succeeded"));
  EXPECT_EQ(json_of("ecall loopback --json --network gsm --timer T7=100ms", 1)["ok"], false);
  EXPECT_EQ(json_of("ecall loopback --json --network lte --msd 0102")["messages"].at(0)["via"], "in_band");
}

TEST_F(OnNetwork, RefusesWhatCannotWork) {
  write_file(dir / "usim.json", "{}");
  expect_refused("ecall", {{"loopback --network lte --record a.wav", "INVITE"},
                           {"loopback --network gsm --timer T10=1h", "T3242"},
                           {"loopback --network gsm --usim usim.json --pcap usim.json", "would replace"},
                           {"loopback --network gsm --usim missing", "ecall-capable"},
                           {"loopback --pcap a.pcap", "--network"},
                           {"ivs", "--link"},
                           {"ivs --at serial", "tcp:PORT"},
                           {"ivs --at tcp:65536", "0 to 65535"},
                           {"ivs --at --trigger manual", "+CECALL"}});
}

TEST_F(OnNetwork, ADialogueDeliversItsMsdToTheBuiltInPsap) {
  for (const std::string port : {"--at", "--at tcp:0"}) {
    EXPECT_THAT(dialogue(modem + port, R"(say 'ate0%msd="C0FFEE";%progress=1;+cecall=2'; await MSD_DELIVERED
                                          say 'AT%PSAP?'; await OK; kill $!)"),
                HasSubstr("%PSAP: \"C0FFEE00"));
  }
}

TEST_F(OnNetwork, ADialogueReachesAPipedPsapWhoseT4WaitsForTheCall) {
  for (const std::string options : {"--at pty", "--at tcp:0 --network lte"}) {
    dialogue("rm -f down; mkfifo down; " + modem + options +
                 " --link stdio <down | timeout 60 ecall psap --link stdio --write-first --clear-down --json >down "
                 "2>psap.log",
             "sleep 0.2; say AT+CECALL=3; await 'NO CARRIER'");
    EXPECT_THAT(read_file(dir / "psap.log"), ::testing::AllOf(HasSubstr("\"type\":\"MSD\""), HasSubstr("clear_down"),
                                                              ::testing::Not(HasSubstr("TIMER"))));
  }
}

}  // namespace
}  // namespace ecall::testing
