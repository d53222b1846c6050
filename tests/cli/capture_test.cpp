#include "support/program.h"

namespace ecall::testing {
namespace {

TEST_F(Program, DecodesACaptureWithItsLabelsAndLosses) {
  output_of("sox " + shell_word(source_file("samples/call.flac")) + R"sh( a.al remix 1 trim 0 5
    n=0; od -An -v -tx1 -w160 a.al | while read -r audio; do
      printf '000000 80 60 00 %02x 00 00 %02x %02x 00 00 00 07 %s\n' $n $((n * 160 / 256)) $((n * 160 % 256)) "$audio"
      n=$((n + 1))
    done | text2pcap -q -4 192.0.2.1,192.0.2.2 -u 4000,5004 - whole && editcap whole call.pcapng 20)sh");
  const std::string label = "192.0.2.1:4000 → 192.0.2.2:5004, SSRC 0x00000007, PCMA";
  const std::string loss = "channel 0: of 250 packets, 1 lost";

  const auto json = json_of("ecall decode --json --payload 97=amr --payload 96=pcma call.pcapng");
  EXPECT_EQ(json.at("messages").size(), 1U);
  EXPECT_EQ(json.at("channel_labels"), nlohmann::json::array({label}));
  EXPECT_EQ(json.at("notes"), nlohmann::json::array({loss}));
  EXPECT_THAT(output_of("cat call.pcapng | ecall decode --payload 96=pcma - 2>&1"),
              ::testing::AllOf(::testing::HasSubstr(label), ::testing::HasSubstr(loss)));
  EXPECT_THAT(output_of("ecall decode call.pcapng 2>&1", 2), ::testing::HasSubstr("--payload 96="));
}

}  // namespace
}  // namespace ecall::testing
