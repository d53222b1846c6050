// Our IVS calls our PSAP, with tshark as the witness.
#include <map>
#include <regex>

#include "interop/bench.h"

namespace ecall::testing {
namespace {

/// Gives each port of the two ends a stand-in, so that all their datagrams pass through here and are captured as sent.
class Relay {
 public:
  explicit Relay(int psap_port) : sip_ports_{psap_port} {}

  int stand_in_for(int port) { return stand_ins_.try_emplace(port, on_loopback(0)).first->second.local().port(); }
  const UdpCapture& capture() const { return capture_; }

  void pass_on() {
    std::array<std::uint8_t, 8192> buffer{};
    for (const auto& [to, socket] : stand_ins_) {
      while (const auto datagram = socket.receive(buffer)) {
        std::string bytes(datagram->begin(), datagram->end());
        const bool is_sip = std::ranges::count(sip_ports_, to) != 0;
        capture_.add(++count_, is_sip ? 5060 : 40000, static_cast<std::uint16_t>(is_sip ? 5060 : to), bytes);
        if (is_sip) swap_ports(bytes);
        const int from = is_sip ? sip_ports_[0] + sip_ports_[1] - to : to;
        stand_ins_.at(from).send(std::vector<std::uint8_t>(bytes.begin(), bytes.end()), on_loopback(to));
      }
    }
  }

 private:
  /// The system's free ports all have five digits, so no length changes.
  void swap_ports(std::string& message) {
    const std::regex address(R"((127\.0\.0\.1:|m=audio )(\d{5}))");
    const std::string original = message;
    for (std::sregex_iterator match(original.begin(), original.end(), address), end; match != end; ++match) {
      const int port = std::stoi(match->str(2));
      if (sip_ports_[1] == 0) sip_ports_[1] = port;  // from the first Via
      const auto real =
          std::ranges::find(stand_ins_, port, [](const auto& entry) { return entry.second.local().port(); });
      message.replace(static_cast<std::size_t>(match->position(2)), 5,
                      std::to_string(real != stand_ins_.end() ? real->first : stand_in_for(port)));
    }
  }

  std::array<int, 2> sip_ports_;
  std::map<int, sip::UdpSocket> stand_ins_;
  UdpCapture capture_;
  std::uint64_t count_ = 0;
};

TEST_F(Interop, TsharkReadsOurSipAndRtpCleanly) {
  if (!has_tool("tshark")) GTEST_SKIP() << "tshark is not installed";
  const int port = start_psap("--request-at 0.5 --duration 1.5");
  Relay relay(port);
  // tshark 4.0 warns of "trailing stray characters" in any SIP body that has a zero byte.
  const std::string msd = std::regex_replace(example_hex, std::regex("70010010"), "70010410");
  auto ivs = start(ivs_line(relay.stand_in_for(port), "--codecs amr-wb --msd " + msd));
  while (psap.wait_for(std::chrono::milliseconds(2)) != std::future_status::ready) relay.pass_on();
  expect_status(ivs.get(), 0);
  write_file(dir / "call.pcap", relay.capture().bytes());

  const std::string rows = output_of(
      "tshark -r call.pcap -T fields -E separator=, -e _ws.expert -e _ws.malformed -e sip.CSeq.method "
      "-e sip.Status-Code -e amr.wb.toc.ft -o 'amr.encoding.version:RFC 3267 BW-efficient' -o 'amr.mode:Wideband AMR' "
      "| grep -v ',100,' | LC_ALL=C sort -u");
  EXPECT_EQ(rows, ",,,,8\n,,ACK,,\n,,BYE,,\n,,BYE,200,\n,,INFO,,\n,,INFO,200,\n,,INVITE,,\n,,INVITE,200,\n");
}

TEST_F(Interop, InBandIsAnOrdinaryCallThatIsRedialledAndRecorded) {
  // The first PSAP hangs up before it has the MSD, and a second takes its place.
  const int port = start_psap("--duration 0.2");
  auto ivs = start(ivs_line(port, "--in-band --record call.wav --timer first-redial=0.2 --timer redial-interval=0.2"));
  expect_status(psap.get(), 1);
  expect_status(run(limited + ("ecall psap --json --events psap --calls 1 --clear-down --link sip:127.0.0.1:" +
                               std::to_string(port))),
                0);
  expect_status(ivs.get(), 0);
  EXPECT_THAT(reported("psap", "CALL", "request_uri"), ElementsAre("sip:127.0.0.1:" + std::to_string(port)));
  EXPECT_THAT(reported("psap", "MSD", "via"), ElementsAre("in_band"));
  EXPECT_THAT(reported("ivs", "CONNECTED", "callback"), ElementsAre(false, false));
  EXPECT_THAT(output_of("ecall decode --json call.wav"), HasSubstr(example_hex));
}

}  // namespace
}  // namespace ecall::testing
