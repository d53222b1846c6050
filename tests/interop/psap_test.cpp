// SIPp and baresip call our PSAP.
#include "interop/bench.h"

namespace ecall::testing {
namespace {

class SippCalls : public Sipp {
 protected:
  void call(int port, const std::string& scenario, const std::string& hex, bool tcp = false,
            const std::string& options = "") {
    write_file(dir / "msd.bin", from_hex(hex));
    expect_status(run(sipp_line(scenario, options + " 127.0.0.1:" + std::to_string(port), tcp)), 0);
  }
};

TEST_F(SippCalls, NgEcallWithAnUpdateOverUdpAndTcp) {
  const int port = start_psap("--request-at 0.3", 2);
  for (const bool tcp : {false, true}) call(port, "ivs-update", example_hex, tcp);
  expect_status(psap.get(), 0);
  EXPECT_THAT(reported("psap", "MSD", "via"), ElementsAre("invite", "info", "invite", "info"));
  EXPECT_THAT(reported("psap", "MSD", "hex"), ::testing::Each(example_hex));
}

TEST_F(SippCalls, OddLetterCase) {
  call(start_psap(""), "ivs-odd-case", example_hex, false, "-set expected true");
  expect_status(psap.get(), 0);
  EXPECT_THAT(reported("psap", "MSD", "hex"), ElementsAre(example_hex));
}

TEST_F(SippCalls, AnUnusableMsdIsNotReceived) {
  call(start_psap(""), "ivs-odd-case", "FFFFFF", false, "-set expected false");
  expect_status(psap.get(), 1);
  EXPECT_THAT(reported("psap", "MSD", "msd"), ElementsAre(nullptr));
}

TEST_F(SippCalls, ABusyPsapKeepsTheMsd) {
  call(start_psap("--busy"), "ivs-busy", example_hex);
  expect_status(psap.get(), 0);
  EXPECT_THAT(reported("psap", "MSD", "hex"), ElementsAre(example_hex));
}

TEST_F(SippCalls, AMessagePastTheLimitIsRefusedAndThePsapLivesOn) {
  const int port = start_psap("--busy");
  for (const bool tcp : {false, true}) call(port, "ivs-too-long", std::string(2 * 40000, '4'), tcp);
  call(port, "ivs-busy", example_hex);
  expect_status(psap.get(), 0);
  EXPECT_THAT(reported("psap", "MSD", "hex"), ElementsAre(example_hex));
}

TEST_F(SippCalls, InBandFromACapture) {
  capture_channel(0, "--clear-down");
  call(start_psap("--clear-down"), "ivs-in-band", "");
  expect_status(psap.get(), 0);
  EXPECT_THAT(reported("psap", "MSD", "via"), ElementsAre("in_band"));
  EXPECT_THAT(reported("psap", "MSD", "hex"),
              ElementsAre(::testing::ResultOf([](const json& hex) { return hex.get<std::string>(); },
                                              ::testing::StartsWith(example_hex))));
}

TEST_F(Interop, BaresipPlaysAnEncodedMsdAfterAPause) {
  if (!has_tool("baresip")) GTEST_SKIP() << "baresip is not installed";
  output_of("ecall encode --msd " + example_hex + " -o msd.wav && sox -D msd.wav call.wav pad 1 5");
  write_file(dir / "accounts", "<sip:car@127.0.0.1>;regint=0\n");
  write_file(dir / "config",
             "sip_listen 127.0.0.1:0\nnet_interface 127.0.0.1\naudio_source aufile,call.wav\n"
             "audio_player aubridge,nowhere\naudio_alert aubridge,alert\nmodule_path /usr/lib/baresip/modules\n"
             "module g711.so\nmodule aufile.so\nmodule aubridge.so\nmodule_tmp account.so\nmodule_app menu.so\n");
  const std::string dial = "'/dial sip:112@127.0.0.1:" + std::to_string(start_psap("--hang-up")) + "'";
  auto phone = start(limited + ("baresip -4 -f . -e " + dial) + " & echo $! >phone.pid; wait");
  wait_until([this] { return !reported("psap", "MSD", "hex").empty() || !reported("psap", "END", "ok").empty(); });
  run("kill $(cat phone.pid)");
  ASSERT_EQ(psap.get().status, 0) << phone.get().out;
  EXPECT_THAT(reported("psap", "MSD", "hex").at(0).get<std::string>(), ::testing::StartsWith(example_hex));
}

}  // namespace
}  // namespace ecall::testing
