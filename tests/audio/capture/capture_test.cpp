#include <random>

#include "fixture.h"
#include "support/speech.h"

namespace ecall::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

TEST_F(Capture, StaticPayloadTypesNeedNoOptions) {
  encoded("a.wav");
  shell("ffmpeg -v error -i a.wav -ar 16000 a.g722");
  const auto check = [&](RtpSender sender, const std::string& bytes, std::size_t size) {
    write("c", sender.send(chunks(bytes, size)));
    const auto heard = hear("c");
    expect_the_msd(heard);
    EXPECT_THAT(heard.info.notes, IsEmpty());
  };
  check({8, 80, 10}, encoded("a.al"), 80);
  check({0, 240, 30}, encoded("a.ul"), 240);
  check({9}, read_file(dir / "a.g722"), 160);
  check({3, 320, 40}, encoded("a.gsm"), 66);
}

TEST_F(Capture, Opus) {
  encoded("a.wav");
  shell("ffmpeg -v error -i a.wav -c:a libopus -b:a 32k -vbr off -frame_duration 40 -map 0 -f data a.bin");
  write("c", RtpSender{111, 1920, 40}.send(chunks(read_file(dir / "a.bin"), 160)));
  EXPECT_THAT(refusal("c"), HasSubstr("--payload 111=CODEC"));
  expect_the_msd(hear("c", {"111=opus"}));
}

class AmrCapture : public Capture, public ::testing::WithParamInterface<std::tuple<bool, bool>> {};

TEST_P(AmrCapture, GivesTheMsdAsWiresharkReadsIt) {
  const auto [wide, aligned] = GetParam();
  const std::string name = wide ? "AMR-WB" : "AMR";
  const auto file = wide ? codecs::amr_wb_file(encoded("a.s16", "-r 16000")) : encoded("a.amr-nb", "-C 7");
  write("one", RtpSender{96, wide ? 320U : 160U}.send(amr_payloads(file, wide, aligned, 1)));
  write("three", RtpSender{96, wide ? 960U : 480U, 60}.send(amr_payloads(file, wide, aligned, 3)));

  write("sip",
        {{0, invite("m=audio 5004 RTP/AVP 96\r\na=rtpmap:96 " + name + (wide ? "/16000" : "/8000") +
                    (aligned ? "\r\na=fmtp:96 max-red=0; octet-align=1" : ""))}},
        sip);
  shell("mergecap -a -w call sip three");
  const auto dissected = shell(std::string("tshark -r three -d udp.port==5004,rtp -d rtp.pt==96,amr -o 'amr.mode:") +
                               (wide ? "Wideband" : "Narrowband") + " AMR' -o 'amr.encoding.version:RFC 3267 " +
                               (aligned ? "octet aligned" : "BW-efficient") + "' -T fields -e _ws.expert -e amr." +
                               (wide ? "wb" : "nb") + ".toc.ft");
  EXPECT_THAT(dissected, AllOf(HasSubstr(wide ? "\t8,8,8\n" : "\t7,7,7\n"), Not(HasSubstr("Expert"))));

  EXPECT_THAT(refusal("one"), HasSubstr("try --payload 96=" + name));
  EXPECT_THAT(refusal("one", {wide ? "96=amr" : "96=amr-wb"}), HasSubstr("it looks like " + name + " "));
  for (const auto& heard : {hear("one", {"96=" + name}), hear("call")}) {
    expect_the_msd(heard);
    EXPECT_THAT(heard.info.labels,
                ElementsAre(HasSubstr(name + (aligned ? " octet-aligned" : " bandwidth-efficient"))));
    EXPECT_THAT(heard.info.notes, IsEmpty());
  }
}

INSTANTIATE_TEST_SUITE_P(WideAndAligned, AmrCapture, ::testing::Combine(::testing::Bool(), ::testing::Bool()));

TEST_F(Capture, EveryFileFormatAndLinkLayerGivesTheSameSamples) {
  const auto traffic = RtpSender{}.send(chunks(encoded("a.al"), 160));
  const audio::Block clean{alaw_audio()};
  for (const std::string format : {"pcap", "nsecpcap", "modpcap", "pcapng"}) {
    write("c", traffic, "-F " + format + " " + uplink);
    EXPECT_TRUE(hear("c").audio == clean) << format;
  }
  write("c", traffic, "-6 2001:db8::1,2001:db8::2 -u 4000,5004");
  EXPECT_TRUE(hear("c").audio == clean);
  EXPECT_THAT(hear("c").info.labels, ElementsAre("[2001:db8::1]:4000 → [2001:db8::2]:5004, SSRC 0x11223344, PCMA"));

  for (const auto& [type, header] : std::vector<std::pair<std::string, std::string>>{
           {"1", "02000000000102000000000288A80001810000020800"},  // two VLAN tags
           {"113", "00000001000602000000000100000800"},
           {"276", "0800000000000002000100060200000000010000"},
           {"0", "02000000"},
           {"108", "00000002"},
           {"101", ""},
           {"228", ""}}) {
    auto frames = traffic;
    for (auto& frame : frames) frame.bytes = from_hex(header) + ipv4_packet(udp_datagram(frame.bytes)) + "trailer";
    write("c", frames, "-l " + type);
    EXPECT_TRUE(hear("c").audio == clean) << "link type " << type;
  }
  write("c", traffic, "-l 105");
  EXPECT_THAT(refusal("c"), HasSubstr("802.11"));
}

TEST_F(Capture, DisorderAndSideTrafficChangeNoSample) {
  RtpSender sender;
  Traffic traffic;
  for (const auto& payload : chunks(encoded("a.al"), 160)) {
    if (sender.ms % 500 == 100) {
      traffic.push_back(sender.aside(101, from_hex("010A00A0")));
      traffic.push_back(sender.aside(13, from_hex("40")));
      traffic.push_back({sender.ms, from_hex("80C8000611223344") + std::string(20, 'x')});
    }
    traffic.push_back(sender.send({payload}).at(0));
  }
  for (std::size_t i = 10; i < 200; i += 10) std::swap(traffic[i].bytes, traffic[i + 3].bytes);
  write("a", traffic);
  shell("editcap -t 0.03 a b && mergecap -w c a b");
  const auto heard = hear("c");
  EXPECT_TRUE(heard.audio == audio::Block{alaw_audio()});
  EXPECT_THAT(heard.info.notes, ElementsAre(AllOf(HasSubstr("out of order, 270 duplicated"), Not(HasSubstr("lost")))));
}

TEST_F(Capture, TimestampJumpsAndANewSsrcChangeNoSample) {
  RtpSender sender;
  Traffic traffic;
  for (const auto& payload : chunks(encoded("a.al"), 160)) {
    if (sender.ms == 1000) sender.timestamp += 0x7FFF0000;
    if (sender.ms == 2000) sender.timestamp -= 4000;
    if (sender.ms == 2500) sender.timestamp += 4000;
    if (sender.ms == 3000) sender = {.ssrc = 5, .sequence = 9, .timestamp = 77, .ms = sender.ms};
    traffic.push_back(sender.send({payload}).at(0));
  }
  write("c", traffic);
  const auto heard = hear("c");
  EXPECT_TRUE(heard.audio == audio::Block{alaw_audio()});
  EXPECT_THAT(heard.info.labels, ElementsAre(HasSubstr("0x11223344 then 0x00000005")));
  EXPECT_THAT(heard.info.notes, ElementsAre(HasSubstr("bridged by arrival time: 3")));
}

TEST_F(Capture, LostPacketsAndSuppressedSilenceKeepTheMsd) {
  auto payloads = chunks(encoded("a.al"), 160);
  for (auto& payload : payloads) {
    if (&payload != &payloads.front() && payload == std::string(160, payload[0])) payload.clear();
  }
  const auto traffic = RtpSender{}.send(payloads);
  ASSERT_LT(traffic.size(), payloads.size());
  write("a", traffic);
  shell("editcap a c 20 120 140");
  const auto heard = hear("c");
  expect_the_msd(heard);
  EXPECT_THAT(heard.info.notes, ElementsAre("channel 0: of " + std::to_string(traffic.size()) + " packets, 3 lost"));
}

TEST_F(Capture, StreamsShareOneTimeAxis) {
  const auto traffic = RtpSender{}.send(chunks(encoded("a.al"), 160));
  write("up", traffic);
  write("down", traffic, "-4 192.0.2.2,192.0.2.1 -u 5004,4000");
  shell("editcap -t 3.25 down late && mergecap -w c late up");
  audio::Block expected(2, alaw_audio());
  expected[1].insert(expected[1].begin(), 26000, 0);
  auto heard = hear("c");
  ASSERT_EQ(heard.info.channels, 2);
  heard.audio[0].resize(expected[0].size());
  EXPECT_TRUE(heard.audio == expected);
}

TEST_F(Capture, CaptureTimesNeedNotBeReal) {
  const auto alaw = encoded("a.al");
  write("c", RtpSender{.packet_ms = 0}.send(chunks(alaw + alaw + alaw + alaw, 160)));
  const auto heard = hear("c");
  ASSERT_EQ(heard.audio.at(0).size(), 160000U);
  EXPECT_TRUE(std::ranges::equal(std::span(heard.audio[0]).last(40000), alaw_audio()));
}

TEST_F(Capture, SdpIsFoundInTcpSegmentsInFragmentsAndAfterTheMedia) {
  const auto traffic = RtpSender{97}.send(chunks(encoded("a.al"), 160));
  const auto message = invite("m=audio 5004 RTP/AVP 97\r\na=rtpmap:97 pcma/8000") + std::string(50, ' ');
  Traffic segments;
  for (const auto& part : chunks(message, 50)) segments.push_back({0, part});
  const auto datagram = udp_datagram(message);
  write("tcp", segments, "-4 192.0.2.2,192.0.2.1 -T 5060,5060");
  write("split",
        {{0, from_hex("0200000000010200000000020800") + ipv4_packet(datagram.substr(200), 25)},
         {0, from_hex("0200000000010200000000020800") + ipv4_packet(datagram.substr(0, 200), 0x2000)}},
        "");
  write("rtp", traffic);
  write("nat", traffic, "-4 192.0.2.1,198.51.100.7 -u 4000,5004");
  for (const std::string parts : {"tcp rtp", "split rtp", "rtp tcp", "tcp nat"}) {
    shell("mergecap -a -w c " + parts);
    EXPECT_THAT(hear("c").info.labels, ElementsAre(HasSubstr("PCMA"))) << parts;
  }
}

TEST_F(Capture, ACutOffFileGivesWhatItHas) {
  write("whole", RtpSender{}.send(chunks(encoded("a.al"), 160)));
  shell("head -c -1000 whole > c; head -c 20 whole > stub; editcap -s 96 whole snapped; editcap -s 50 whole headers");
  const auto heard = hear("c");
  expect_the_msd(heard);
  EXPECT_THAT(heard.info.notes, ElementsAre(HasSubstr("reading stopped after packet 245")));
  EXPECT_THAT(refusal("stub"), HasSubstr("damaged"));
  EXPECT_THAT(refusal("snapped"), HasSubstr("snap length cut 250 of 250"));
  EXPECT_THAT(refusal("headers"), HasSubstr("snap length"));
}

TEST_F(Capture, OtherUdpTrafficIsNotRtp) {
  std::mt19937 random(5);
  Traffic noise;
  for (int i = 0; i < 500; ++i) {
    noise.push_back({i, big_endian(0x8000 + random() % 64, 2) + from_hex("010000010000000000000161000001")});  // DNS
    noise.push_back({i, "\x80" + big_endian(random(), 4) + big_endian(random(), 3) + "same connection"});
  }
  write("noise", noise, "-4 192.0.2.1,192.0.2.2 -u 4000,53");
  EXPECT_THAT(refusal("noise"), HasSubstr("no RTP stream was found in the capture's 1000 packets"));
  write("rtp", RtpSender{}.send(chunks(encoded("a.al"), 160)));
  shell("mergecap -w c noise rtp");
  EXPECT_EQ(hear("c").info.channels, 1);
}

TEST_F(Capture, SaysWhyAStreamCannotBeDecoded) {
  write("tagged", RtpSender{}.send(std::vector(20, std::string(170, 'x'))));
  EXPECT_THAT(refusal("tagged"), HasSubstr("SRTP"));
  write("rtp", RtpSender{96}.send(std::vector(20, std::string(43, 'x'))));
  const auto refusal_with = [&](const std::string& media) {
    write("sip", {{0, invite(media)}}, sip);
    shell("mergecap -a -w c sip rtp");
    return refusal("c");
  };
  EXPECT_THAT(refusal_with("m=audio 5004 RTP/SAVP 96\r\na=rtpmap:96 opus/48000/2"), HasSubstr("is encrypted (SRTP)"));
  EXPECT_THAT(refusal_with("m=audio 5004 RTP/AVP 96\r\na=rtpmap:96 EVS/16000"), HasSubstr("type 96 is EVS"));
  EXPECT_THAT(refusal_with("m=audio 5004 RTP/AVP 96\r\na=fmtp:96 crc=1\r\na=rtpmap:96 AMR/8000"),
              HasSubstr("with crc"));
}

TEST_F(Capture, IdleTimeAndStreamsAreLimited) {
  auto traffic = RtpSender{}.send(std::vector(100, std::string(160, 'x')));
  for (auto& packet : traffic) packet.ms *= 1'000'000;
  write("c", traffic);
  const auto heard = hear("c");
  EXPECT_LT(heard.audio.at(0).size(), 8000U * 651);
  EXPECT_THAT(heard.info.notes, Contains(HasSubstr("were skipped")));

  traffic.clear();
  for (std::uint64_t ssrc = 0; ssrc < 65; ++ssrc) {
    std::ranges::copy(RtpSender{8, 800, 100, ssrc}.send(std::vector(6, std::string(8, 'x'))), back_inserter(traffic));
  }
  write("c", traffic);
  EXPECT_THAT(refusal("c"), HasSubstr("more than 64 RTP streams"));
}

TEST_F(Capture, RandomDamageGivesAudioOrAMessage) {
  write("a", RtpSender{8, 40, 5}.send(std::vector(40, std::string(40, 'x'))), std::string("-F pcap ") + uplink);
  const auto whole = read_file(dir / "a");
  std::mt19937 random(6);
  int heard = 0;
  for (int i = 0; i < 100; ++i) {
    auto bytes = whole;
    for (int n = 0; n < 10; ++n) bytes[4 + random() % (bytes.size() - 4)] = static_cast<char>(random());
    write_file(dir / "c", bytes);
    if (refusal("c") != "accepted") continue;
    ++heard;
    const auto [info, block] = hear("c");
    ASSERT_EQ(std::ssize(block), info.channels);
    EXPECT_THAT(block.back(), Not(IsEmpty()));
  }
  EXPECT_GT(heard, 50);
}

}  // namespace
}  // namespace ecall::testing
