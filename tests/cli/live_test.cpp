#include "support/program.h"

namespace ecall::testing {
namespace {

using ::testing::HasSubstr;

class Live : public Program {
 protected:
  /// Two processes, piped to each other.
  void call(const std::string& ivs, const std::string& psap, int status = 0) const {
    output_of("rm -f down; mkfifo down; timeout 60 ecall ivs --link stdio --json --events ivs " + ivs +
                  " <down | timeout 60 ecall psap --link stdio --write-first --json " + psap + " >down 2>psap",
              status);
  }

  nlohmann::json ending(const std::string& end) const { return events_in(end, "END").at(0).at("reason"); }
  static std::string sample(const std::string& name) { return shell_word(source_file("samples/" + name)); }
};

TEST_F(Live, TwoProcessesCompleteACallAndRecordIt) {
  call("--record ivs.wav", "--clear-down --record psap.wav");
  const auto msd = events_in("psap", "MSD").at(0);
  EXPECT_TRUE(msd["hex"].get<std::string>().starts_with(example_hex));
  EXPECT_EQ(ending("ivs"), "clear_down");
  EXPECT_EQ(ending("psap"), "clear_down");
  for (const auto& event : json_lines(text_in("ivs") + text_in("psap"))) EXPECT_TRUE(event.at("time_s").is_number());
  for (const std::string file : {"ivs.wav", "psap.wav"}) {
    const auto message = json_of("ecall decode --json " + file)["messages"].at(0);
    EXPECT_EQ(message["channel"], 0);
    EXPECT_EQ(message["hex"], msd["hex"]);
    for (const auto& entry : message.items()) EXPECT_TRUE(msd.contains(entry.key())) << entry.key();
  }
}

TEST_F(Live, AVehicleAnswersASecondRequest) {
  call("--mode pull --trigger manual --vehicle " + sample("vehicle.json") + " --nmea " + sample("track.nmea"),
       "--mode pull --request-at 12 --hang-up");
  const auto received = events_in("psap", "MSD");
  ASSERT_EQ(received.size(), 2U);
  auto msd = received[0]["msd"];
  EXPECT_EQ(msd["timestamp"], "2025-03-14T08:15:00Z");
  EXPECT_EQ(msd["latitude"], 52.22123);
  EXPECT_EQ(msd["direction_deg"], 32);
  EXPECT_EQ(msd["recent_n2"], (nlohmann::json{{"latitude_delta", -6}, {"longitude_delta", -9}}));
  EXPECT_EQ(msd["vehicle_type"], "N1");
  EXPECT_EQ(msd["automatic"], false);
  msd["message_id"] = 2;
  EXPECT_EQ(received[1]["msd"], msd);
  EXPECT_EQ(ending("psap"), "transfer_done");
  EXPECT_EQ(ending("ivs"), "line_ended");
}

TEST_F(Live, TakesAPositionFromAPipeThatStaysOpenOrFromTheCommandLine) {
  // The IVS itself holds the FIFO open for writing, so that it never ends.
  call("--hang-up --nmea gps 3<>$(mkfifo gps; echo gps) 4< <(cat " + sample("track.nmea") + " >gps)", "");
  EXPECT_EQ(events_in("psap", "MSD").at(0)["msd"]["longitude"], 5.2387);
  call("--hang-up --position -33.5,151.25,270", "");
  EXPECT_EQ(events_in("psap", "MSD").at(0)["msd"]["latitude"], -33.5);
}

TEST_F(Live, SpeechPassesAfterTheTransfer) {
  write_file(dir / "voice.raw", std::string(16000, 'U'));
  call("--duration 12s --speech voice.raw", "--record call.raw");
  const std::string stereo = read_file(dir / "call.raw");
  int spoken = 0;
  for (std::size_t at = 0; at < stereo.size(); at += 4) spoken += stereo.substr(at, 2) == "UU" ? 1 : 0;
  EXPECT_EQ(spoken, 8000);
  EXPECT_EQ(ending("ivs"), "duration");
}

TEST_F(Live, WritesOneFrameForEachOneRead) {
  EXPECT_EQ(output_of("head -c 3200 /dev/zero | ecall ivs --link stdio", 1).size(), 3200U);
  EXPECT_EQ(output_of("ecall psap --link stdio --write-first </dev/null", 1), std::string(320, '\0'));
  const auto cut = run("head -c 331 /dev/zero | ecall psap --link stdio");
  EXPECT_EQ(cut.out.size(), 640U);
  EXPECT_THAT(cut.err, HasSubstr("11 of 320 bytes"));
  EXPECT_THAT(cut.err, HasSubstr("No MSD was received"));
}

TEST_F(Live, AClosedPipeEndsTheCall) {
  output_of("ecall ivs --link stdio --json </dev/zero 2>ivs | head -c 100", 1);
  EXPECT_EQ(ending("ivs"), "line_ended");
}

TEST_F(Live, TimersCanBeSet) {
  output_of("ecall ivs --link stdio --json --timer t5=500ms --timer T2=1.5 </dev/zero 2>ivs", 1);
  EXPECT_EQ(events_in("ivs", "TIMER").at(0), (nlohmann::json{{"time_s", 0.5}, {"type", "TIMER"}, {"timer", "T5"}}));
  EXPECT_EQ(events_in("ivs", "END").at(0)["time_s"], 1.5);
  EXPECT_EQ(ending("ivs"), "t2");
  EXPECT_EQ(json_of("ecall loopback --json --timer T7=0.2s --timer T8=3s", 1)["timers_expired"].at(0)["timer"], "T7");
  EXPECT_THAT(output_of("ecall loopback --clear-down"), HasSubstr("(clear down)"));
}

TEST_F(Live, RefusesWhatCannotWork) {
  write_file(dir / "notes", "no position here\n");
  expect_refused("ecall", {{"ivs --link radio", "--link is 'radio'"},
                           {"ivs --link stdio --timer T4=1s", "This command has T2, T3"},
                           {"psap --link stdio --timer T8=soon", "--timer T8 is 'soon'"},
                           {"psap --link stdio --record -", "carry the link's audio"},
                           {"ivs --link stdio --nmea notes --events ./notes", "would replace the file of --nmea"},
                           {"ivs --link stdio --nmea notes", "has no NMEA position"},
                           {"ivs --link stdio --position 52,2,5,3", "with a decimal point"},
                           {"ivs --link stdio --vehicle car.json", "no such file"},
                           {"ivs --link stdio --msd 00 --position 1,2", "leave one out"}});
}

}  // namespace
}  // namespace ecall::testing
