// Packet captures: the recording target, from seeds of SIP and RTP.
#include "ecall/audio/rtp/bytes.h"
#include "ecall/msd/hex.h"
#include "ecall/sip/sdp.h"
#include "speech.h"
#include "target.h"

namespace ecall::fuzz {
namespace {

void run_capture(Input input) { recording_target().run(input); }

void append_size(Bytes& bytes, std::size_t size) { audio::rtp::append_number(bytes, static_cast<std::uint16_t>(size)); }

/// From port 4000 to 5004.
Bytes udp_segment(Input payload) {
  Bytes segment = msd::parse_hex("0FA0 138C");
  append_size(segment, 8 + payload.size());
  append_size(segment, 0);
  append(segment, payload);
  return segment;
}

Bytes tcp_segment(Input payload) {
  Bytes segment = msd::parse_hex("13C4 13C4 00000001 00000001 5018 FFFF 0000 0000");
  append(segment, payload);
  return segment;
}

/// From 192.0.2.1 to 192.0.2.2, or from 2001:db8::1 to 2001:db8::2.
Bytes ethernet_frame(bool ipv6, std::uint8_t protocol, Input segment) {
  Bytes frame(12);
  append(frame, msd::parse_hex(ipv6 ? "86DD 60000000" : "0800 4500"));
  append_size(frame, segment.size() + (ipv6 ? 0 : 20));
  append(frame, ipv6 ? Bytes{protocol, 64} : Bytes{0, 1, 0, 0, 64, protocol, 0, 0});
  append(frame, msd::parse_hex(ipv6 ? "20010DB8000000000000000000000001 20010DB8000000000000000000000002"
                                    : "C0000201 C0000202"));
  append(frame, segment);
  return frame;
}

/// Big-endian pcap, with a frame every 20 ms.
Bytes pcap_file(const Seeds& frames) {
  Bytes file = msd::parse_hex("A1B2C3D4 0002 0004 00000000 00000000 0000FFFF 00000001");
  std::uint32_t microseconds = 0;
  for (const Bytes& frame : frames) {
    const auto size = static_cast<std::uint32_t>(frame.size());
    for (const std::uint32_t field : {1'700'000'000U, microseconds += 20'000, size, size})
      audio::rtp::append_number(file, field);
    append(file, frame);
  }
  return file;
}

/// The same as pcapng, whose times have 64 bits.
Bytes pcapng_file(const Seeds& frames) {
  Bytes file = msd::parse_hex(
      "0A0D0D0A 0000001C 1A2B3C4D 0001 0000 FFFFFFFFFFFFFFFF 0000001C"
      "00000001 00000014 0001 0000 0000FFFF 00000014");
  std::uint32_t microseconds = 0;
  for (Bytes frame : frames) {
    const auto size = static_cast<std::uint32_t>(frame.size());
    frame.resize((size + 3) / 4 * 4);
    const auto block_size = static_cast<std::uint32_t>(32 + frame.size());
    for (const std::uint32_t field : {6U, block_size, 0U, 400'000U, microseconds += 20'000, size, size})
      audio::rtp::append_number(file, field);
    append(file, frame);
    audio::rtp::append_number(file, block_size);
  }
  return file;
}

Seeds capture_seeds() {
  Seeds seeds;
  for (const auto& format : payload_formats()) {
    const bool ipv6 = seeds.size() % 3 == 0;
    const std::array offered{sip::OfferedFormat{96, format}};
    const Bytes invite = bytes_of("INVITE urn:service:sos SIP/2.0\r\nContent-Type: application/sdp\r\n\r\n" +
                                  sip::make_offer({ipv6 ? "2001:db8::2" : "192.0.2.2", 5004}, offered));
    Seeds frames{ipv6 ? ethernet_frame(ipv6, 6, tcp_segment(invite)) : ethernet_frame(ipv6, 17, udp_segment(invite))};
    for (const Bytes& packet : rtp_packets(format, 10)) frames.push_back(ethernet_frame(ipv6, 17, udp_segment(packet)));
    seeds.push_back(seeds.size() % 2 == 0 ? pcap_file(frames) : pcapng_file(frames));
  }
  return seeds;
}

}  // namespace

Target capture_target() { return {"capture", run_capture, capture_seeds}; }

}  // namespace ecall::fuzz
