#include "ecall/lab/network/pcap.h"

#include "ecall/audio/output_file.h"

namespace ecall::lab::network {
namespace {

/// Wireshark's wsutil/exported_pdu_tlvs.h
enum class PduTag : std::uint8_t { end = 0, dissector = 12, source = 20, destination = 21, direction = 35 };

std::string big_endian(std::uint64_t value, unsigned octets = 4) {
  std::string bytes;
  while (octets-- > 0) bytes.push_back(static_cast<char>(value >> (8 * octets)));
  return bytes;
}

std::string tagged(PduTag tag, std::string value) {
  value.resize((value.size() + 3) / 4 * 4);
  return big_endian(static_cast<std::uint64_t>(tag), 2) + big_endian(value.size(), 2) + value;
}

/// The direction is as the UE sees it: 0 for sent, and 1 for received.
std::string exported_pdu(const TraceEntry& entry, const std::string& dissector, const std::string& bytes) {
  const std::string ue = big_endian(0xC0000201);
  const std::string network = big_endian(0xC00002FE);
  return tagged(PduTag::dissector, dissector) + tagged(PduTag::source, entry.uplink ? ue : network) +
         tagged(PduTag::destination, entry.uplink ? network : ue) +
         tagged(PduTag::direction, big_endian(entry.uplink ? 0 : 1)) + tagged(PduTag::end, {}) + bytes;
}

std::string pcap_header() {
  constexpr std::uint32_t magic = 0xA1B2C3D4;
  constexpr std::uint32_t version_2_4 = 0x00020004;
  constexpr std::uint32_t longest_packet = 262144;
  constexpr std::uint32_t exported_pdus = 252;
  return big_endian(magic) + big_endian(version_2_4) + big_endian(0, 8) + big_endian(longest_packet) +
         big_endian(exported_pdus);
}

std::string pcap_record(Time at, const std::string& packet) {
  const auto micros = static_cast<std::uint64_t>(std::chrono::microseconds(at).count());
  return big_endian(micros / 1'000'000) + big_endian(micros % 1'000'000) + big_endian(packet.size()) +
         big_endian(packet.size()) + packet;
}

}  // namespace

std::string to_pcap(std::span<const TraceEntry> trace) {
  std::string file = pcap_header();
  for (const TraceEntry& entry : trace) {
    if (const auto* bytes = std::get_if<nas::Bytes>(&entry.transmission.content)) {
      const char* dissector = entry.rat == nas::Rat::lte ? "nas-eps_plain" : "gsm_a_dtap";
      file += pcap_record(entry.at, exported_pdu(entry, dissector, {bytes->begin(), bytes->end()}));
    }
    if (!entry.sip.empty()) file += pcap_record(entry.at, exported_pdu(entry, "sip", entry.sip));
  }
  return file;
}

void write_pcap(const std::filesystem::path& file, std::span<const TraceEntry> trace) {
  audio::write_whole_file(file, to_pcap(trace));
}

}  // namespace ecall::lab::network
