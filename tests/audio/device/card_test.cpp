// The program on a virtual card, through the real PortAudio.
#include "support/program.h"

namespace ecall::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class Card : public Program {
 protected:
  void SetUp() override {
    if (!has_tool("pulseaudio")) GTEST_SKIP() << "PulseAudio is not installed";
  }

  /// The shell line, wrapped so that it has a card.
  static std::string on_card(const std::string& line, int rate = 48000, int channels = 2) {
    return shell_word(source_file("tests/audio/device/virtual-card")) + " " + std::to_string(rate) + " " +
           std::to_string(channels) + " bash -c " + shell_word(line);
  }

  std::string refusal_of(const std::string& line) const {
    const auto outcome = run(on_card(line));
    EXPECT_EQ(outcome.status, 2) << line;
    return outcome.err;
  }

  void call_between_two_processes(int rate) const {
    const std::string card = " --link device:pulse --latency 150 --duration 30s --json --rate " + std::to_string(rate);
    const auto outcome =
        run(on_card("ecall psap --clear-down --input-channel left --output-channel right" + card + " >psap.json & " +
                        "ecall ivs --msd " + example_hex + " --input-channel right --output-channel left" + card +
                        " >ivs.json; ivs=$?; wait $! && exit $ivs",
                    rate));
    const std::string psap = read_file(dir / "psap.json");
    EXPECT_EQ(outcome.status, 0) << outcome.err << psap << read_file(dir / "ivs.json");
    EXPECT_THAT(psap, HasSubstr(example_hex));
  }
};

TEST_F(Card, IsListedWithoutNoise) {
  const auto outcome = run(on_card("ecall devices && ecall devices --json | grep pulse >pulse.json"));
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.err, "");
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("pulse"), HasSubstr("unplugged")));
  const auto pulse = nlohmann::json::parse(read_file(dir / "pulse.json"));
  EXPECT_GE(pulse["inputs"], 2);
  EXPECT_GE(pulse["rate"], 44100);
}

TEST_F(Card, CarriesACallBetweenTwoProcessesAt44100Hz) { call_between_two_processes(44100); }

TEST_F(Card, CarriesACallBetweenTwoProcessesAt48000Hz) { call_between_two_processes(48000); }

TEST_F(Card, CarriesALoopbackThatIsHeldUpOnTheWay) {
  const auto call =
      json_of(on_card("ecall loopback --device PUL --mode pull --latency 150 --json & "
                      "sleep 1; kill -STOP $!; sleep 0.5; kill -CONT $!; wait $!"));
  EXPECT_EQ(call["ok"], true);
  EXPECT_TRUE(call.contains("drop_outs"));
}

TEST_F(Card, CarriesALoopbackInWhichEachEndHearsItself) {
  const auto outcome = run(on_card("ecall loopback --device pulse --latency 150 --record call.wav", 48000, 1));
  EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  EXPECT_THAT(outcome.err, Not(HasSubstr("clipping")));
  EXPECT_THAT(output_of("sox call.wav right.wav remix 2 && ecall decode --json right.wav"), HasSubstr("\"hex\""));
}

TEST_F(Card, TellsOfSilenceAndOfClipping) {
  const auto outcome =
      run(on_card("ecall psap --link device:pulse --input-device unplugged --duration 5.5s >silent.txt & "
                  "ecall ivs --link device:pulse --input-level 30 --duration 3s >loud.txt; wait"));
  EXPECT_THAT(read_file(dir / "silent.txt"), HasSubstr("channel 1 of the sound input 'unplugged' has been silent"));
  EXPECT_THAT(read_file(dir / "loud.txt"), HasSubstr("is clipping: lower --input-level")) << outcome.err;
}

TEST_F(Card, ThatGoesAwayEndsTheCall) {
  EXPECT_THAT(refusal_of("ecall psap --link device:pulse --events log & "
                         "while [[ ! -s log ]] && kill -0 $!; do sleep 0.1; done; kill $CARD_PID; wait $!"),
              HasSubstr("'pulse' has stopped: check that it is plugged in"));
}

TEST_F(Card, MistakesGetTheWayOut) {
  EXPECT_THAT(refusal_of("ecall loopback --device usb"),
              AllOf(HasSubstr("no sound input is 'usb'"), HasSubstr("'pulse'")));
  EXPECT_THAT(refusal_of("ecall loopback --device pulse --output-channel 64"),
              HasSubstr("has no channel 64: use 1 to"));
  EXPECT_THAT(refusal_of("ecall loopback --device pulse --output-level 3"), HasSubstr("from -60 to 0"));
  EXPECT_THAT(refusal_of("ecall loopback --rate 48000"), HasSubstr("needs --device or --play"));
  EXPECT_THAT(refusal_of("ecall psap --link stdio --rate 48000"), HasSubstr("needs --link device"));
  EXPECT_THAT(refusal_of("PULSE_SERVER=unix:$PWD/none ecall loopback --play"),
              HasSubstr("there is no sound output: plug in"));
  EXPECT_EQ(run(on_card("PULSE_SERVER=unix:$PWD/none ecall devices")).status, 1);
}

}  // namespace
}  // namespace ecall::testing
