// `conform` on a real link: our ends as programs of their own, the triggers, and what is no fault of the end.
#include "ecall/lab/live/port.h"
#include "interop/bench.h"

namespace ecall::testing {
namespace {

using ::testing::AllOf;
using ::testing::Not;

class ConformLink : public Interop {
 protected:
  static std::string of_unit(const std::string& options, const std::string& trigger) {
    return limited + ("ecall conform --ivs-link sip:127.0.0.1:0 " + options) +
           (trigger.empty() ? "" : " --ivs-trigger " + shell_word(trigger));
  }

  /// Of the one case, which has to be inconclusive.
  std::string advice_of(const std::string& line) const {
    const json result = json_of(line + " --json", 1);
    EXPECT_EQ(result.at("verdict"), "inconclusive");
    return result.at("summary");
  }

  const std::string vehicle = " --vehicle " + shell_word(source_file("samples/vehicle.json")) + " --position 48.1,11.5";
  const std::string own_unit = "ecall ivs --link sip:{address} --trigger {trigger}";
};

TEST_F(ConformLink, OurUnitPassesWithItsModemAndThroughASpeechPath) {
  auto campaign = start(of_unit("modem/campaign/gsm-fr --trials 1 --json", own_unit));
  auto clear_down = start(of_unit("application/ivs/clear-down", own_unit));
  const json result = json_of(of_unit("ng/ivs/no-ack --json --evidence kept --report r.html", own_unit));
  EXPECT_NEAR(result.at("round_trip_s"), 0.3, 0.2);
  expect_status(clear_down.get(), 0);
  EXPECT_NEAR(json::parse(campaign.get().out).at("mean_s"), 1.3, 0.2);

  const json capture = json_of("ecall decode kept/ng-ivs-no-ack.pcap --json");
  EXPECT_EQ(capture.at("messages").at(1).at("via"), "in_band");
  output_of("ecall decode kept/ng-ivs-no-ack.wav");
  EXPECT_EQ(xpath_in(dir / "r.html", "count(//audio)"), "2");
  if (!has_tool("tshark")) return;
  // The ports are random, and tshark takes a few of them for other protocols.
  EXPECT_THAT(output_of("tshark -o udp.try_heuristic_first:TRUE -r kept/ng-ivs-no-ack.pcap 2>/dev/null"),
              AllOf(HasSubstr("BYE"), HasSubstr("G.711")));
}

TEST_F(ConformLink, OurPsapPassesAndIsSentOnlyTestCallsUnlessACaseNeedsMore) {
  const std::string conform =
      limited + ("ecall conform --psap-link sip:127.0.0.1:" + std::to_string(start_psap("", 5)));
  auto campaign = start(conform + " modem/campaign/amr-12.2 --trials 1");
  auto transfer = start(conform + " application/psap/transfer");
  EXPECT_THAT(run(conform + " ng/psap/evs ng/psap/tcp ng/psap/140-bytes --evidence .").err, HasSubstr("about 3 s"));
  for (auto* done : {&campaign, &transfer, &psap}) expect_status(done->get(), 0);
  for (const json& msd : reported("psap", "MSD", "msd")) EXPECT_TRUE(msd.at("test_call"));
  if (!has_tool("tshark")) return;
  const std::string read =
      "tshark -o ip.check_checksum:TRUE -o tcp.check_checksum:TRUE -o udp.check_checksum:TRUE "
      "-o udp.try_heuristic_first:TRUE -o tcp.try_heuristic_first:TRUE ";
  EXPECT_THAT(output_of(read + "-r ng-psap-evs.pcap 2>/dev/null"), AllOf(HasSubstr("PRACK"), HasSubstr("UPDATE")));
  EXPECT_EQ(output_of(read + "-r ng-psap-tcp.pcap -Y 'tcp && sip.Method == INVITE' 2>/dev/null | wc -l"), "1\n");
  EXPECT_EQ(output_of(read + "-r ng-psap-tcp.pcap -Y '_ws.expert.severity == error || tcp.analysis.flags' 2>/dev/null"),
            "");
}

TEST_F(ConformLink, AFailNamesTheRuleWhatWasExpectedAndTheMessage) {
  const json result = json_of(of_unit("eu-2017-79/msd --json --junit j.xml --report r.html" + vehicle, own_unit), 1);
  std::set<std::string> rules;
  for (const json& one : result.at("violations")) rules.insert(one.at("rule"));
  EXPECT_THAT(rules, ElementsAre("wrong-position", "wrong-time", "wrong-vehicle"));
  const auto complete = AllOf(HasSubstr("annex II, 3.1.1"), HasSubstr("within 60 s of the trigger"),
                              HasSubstr("INVITE urn:service:sos.ecall.automatic SIP/2.0"));
  EXPECT_THAT(xpath_in(dir / "j.xml", "string(//failure)"), complete);
  EXPECT_THAT(xpath_in(dir / "r.html", "string(//main)"), complete);
  output_of(of_unit("eu-2017-79/msd" + vehicle, own_unit + vehicle));
}

TEST_F(ConformLink, WhatTheBenchLacksIsInconclusive) {
  EXPECT_THAT(advice_of(of_unit("ng/ivs/test --call-wait 1", "true")), HasSubstr("did not call within 1 s: check"));
  EXPECT_THAT(advice_of(of_unit("ng/ivs/test", "echo no relay; exit 3")),
              AllOf(HasSubstr("status 3"), HasSubstr("no relay")));
  EXPECT_THAT(advice_of(of_unit("ng/ivs/test", "at:missing")), HasSubstr("cannot open missing"));
  EXPECT_THAT(advice_of(of_unit("ng/ivs/update", own_unit + " --in-band --hang-up --duration 1")),
              HasSubstr("no NG-eCall"));
  EXPECT_THAT(advice_of("ecall conform ng/psap/tcp --psap-link sip:127.0.0.1:" + std::to_string(free_port())),
              HasSubstr("cannot reach"));
  const Outcome unattended = run(of_unit("ng/ivs/busy --call-wait 1", ""));
  EXPECT_THAT(unattended.err, HasSubstr("make the unit place an automatic eCall now"));
  EXPECT_THAT(unattended.out, HasSubstr("not run, since two calls"));
}

TEST_F(ConformLink, ARedirectIsNotFollowed) {
  ScriptedPeer peer{[] { std::this_thread::sleep_for(std::chrono::milliseconds(1)); }};
  auto conform = start(limited + ("ecall conform ng/psap/test --psap-link sip:" + peer.address()));
  peer.respond(peer.await("INVITE"), "302 Moved",
               "Contact: <sip:127.0.0.1:" + std::to_string(start_psap("")) + ">\r\n\r\n");
  EXPECT_THAT(conform.get().out, HasSubstr("calls go only to the address given"));
  EXPECT_THAT(reported("psap", "CALL", "call"), ElementsAre());
  output_of(ivs_line(reported("psap", "LISTENING", "port").front(), "--hang-up"));
}

TEST_F(ConformLink, TheAtTriggerSendsCecall) {
  const auto serial = lab::live::open_pseudo_terminal();
  const auto network = lab::live::open_tcp_port(0);
  for (const auto& [modem, trigger, name, command] : {std::tuple{serial.get(), "at:", "manual", "AT+CECALL=2\r"},
                                                      {serial.get(), "at:", "automatic", "AT+CECALL=3\r"},
                                                      {network.get(), "at:tcp:", "test", "AT+CECALL=0\r"}}) {
    auto conform = start(of_unit(std::string("ng/ivs/") + name, trigger + modem->name()));
    std::string heard;
    wait_until([&, port = modem] { return (heard += port->read({}).bytes).ends_with('\r'); });
    EXPECT_EQ(heard, command);
    modem->write(heard + "\r\n+CME ERROR: 3\r\n");
    EXPECT_THAT(conform.get().out, HasSubstr("with \"+CME ERROR: 3\""));
  }
}

TEST_F(ConformLink, ALateRedialDoesNotSpoilTheNextCase) {
  // The first call's unit outlives its case, and redials before the second is triggered.
  const std::string trigger = "[ {trigger} = automatic ] || sleep 3; setsid -f timeout 20 " + own_unit + vehicle +
                              " --timer first-call-attempts=2 --timer redial-interval=2.5 >/dev/null 2>&1";
  output_of(of_unit("ng/ivs/refused ng/ivs/hold --redial-wait 1 --evidence . --report r.html", trigger));
  EXPECT_THAT(read_file(dir / "r.html"), HasSubstr("is answered and cleared"));
  EXPECT_THAT(read_file(dir / "ng-ivs-hold.pcap"),
              AllOf(HasSubstr("test.sos.ecall"), Not(HasSubstr("ecall.automatic"))));
}

TEST_F(ConformLink, CtrlCKeepsTheResultsSoFar) {
  auto conform = start(of_unit("ng/ivs/test ng/ivs/busy --junit j.xml --report r.html", own_unit) +
                       " >out & echo $! >pid; wait $!");
  wait_until([this] { return !text_in("out").empty(); });
  output_of("kill -INT $(cat pid)");
  expect_status(conform.get(), 1);
  EXPECT_THAT(text_in("out"), HasSubstr("stopped, with 3 cases not run"));
  EXPECT_EQ(xpath_in(dir / "j.xml", "string(//testcase/@name)"), "ng/ivs/test");
  EXPECT_THAT(read_file(dir / "r.html"), HasSubstr("not run"));
}

TEST_F(ConformLink, BothEndsPassOnASoundCard) {
  if (!has_tool("pulseaudio")) GTEST_SKIP() << "PulseAudio is not installed";
  const std::string card = shell_word(source_file("tests/audio/device/virtual-card")) + " 48000 2 ";
  const std::string ours = " device:pulse --latency 150 --input-channel left --output-channel right";
  const std::string theirs = " --link device:pulse --latency 150 --input-channel right --output-channel left";
  auto centre = start(card + limited + "ecall conform application/psap/transfer --psap-link" + ours +
                      " --psap-trigger " + shell_word("ecall psap" + theirs));
  const json result = json_of(card + limited + "ecall conform eu-2017-79/msd --json --ivs-link" + ours + vehicle +
                              " --ivs-trigger " + shell_word("ecall ivs" + theirs + vehicle));
  EXPECT_GT(result.at("round_trip_s"), 0.5);
  expect_status(centre.get(), 0);
}

TEST_F(ConformLink, ACardThatDropsAudioMakesAFailInconclusive) {
  if (!has_tool("pulseaudio")) GTEST_SKIP() << "PulseAudio is not installed";
  // No PSAP is on the line, and the trigger stops ecall for a second.
  const Outcome outcome = run(shell_word(source_file("tests/audio/device/virtual-card")) + " 48000 2 " + limited +
                              "ecall conform application/psap/transfer --json --psap-link device:pulse "
                              "--input-channel left --output-channel right "
                              "--psap-trigger 'sleep 0.5; kill -STOP $PPID; sleep 1; kill -CONT $PPID; sleep 30'");
  const json result = json::parse(outcome.out);
  EXPECT_EQ(result.at("verdict"), "inconclusive");
  EXPECT_THAT(result.at("summary").get<std::string>(), HasSubstr("But the sound card had"));
}

TEST_F(ConformLink, TheLongCasesRunOnlyWhenNamed) {
  EXPECT_EQ(json_of(of_unit("eu-2017-79 --list --json", "")).at("case"), "eu-2017-79/msd");
  EXPECT_THAT(run(of_unit("eu-2017-79/annex-x --list", "")).err, HasSubstr("about 66 min"));
}

TEST_F(ConformLink, MistakesAreRefusedBeforeTheRun) {
  write_file(dir / "file", "");
  expect_refused("ecall conform", {{"--ivs-link stdio", "sip:HOST:PORT or device"},
                                   {"--ivs-trigger true", "--ivs-link"},
                                   {"--call-wait 5", "--ivs-link or --psap-link"},
                                   {"--ivs-link sip:127.0.0.1:0 --psap-link sip:127.0.0.1:9", "leave one out"},
                                   {"--ivs-link sip:127.0.0.1:0 --ivs-trigger ' '", "trigger is empty"},
                                   {"--ivs-link sip:127.0.0.1:0 --ivs-trigger at:tcp:5000", "at:tcp:HOST:PORT"},
                                   {"--ivs-link sip:127.0.0.1:0 --redial-wait 0", "from 1s"},
                                   {"--ivs-link sip:127.0.0.1:0 --latency 50", "sound card"},
                                   {"--ivs-link sip:127.0.0.1:0 --evidence file", "cannot be made a folder"},
                                   {"--ivs-link sip:127.0.0.1:0 ng/psap", "none of these cases"},
                                   {"--ivs-link device ng", "none of these cases"},
                                   {"--psap-link sip:127.0.0.1:0", "port 0"}});
}

}  // namespace
}  // namespace ecall::testing
