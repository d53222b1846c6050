#include "ecall/audio/capture/packet_file.h"

#include <pcap/pcap.h>

#include <algorithm>

#include "ecall/audio/format.h"

namespace ecall::audio::capture {
namespace {

pcap* open_pcap(const std::filesystem::path& file, const std::string& name) {
  if (std::error_code ignored; !is_regular_file(file, ignored)) {
    throw AudioError("cannot read " + name + ": a capture is read twice, so it must be a file; save it first");
  }
  std::array<char, PCAP_ERRBUF_SIZE> error{};
  pcap* const handle = pcap_open_offline(absolute(file).c_str(), error.data());
  if (handle == nullptr) {
    throw AudioError("cannot read " + name + ": it starts like a capture, but is damaged (" + error.data() +
                     "); try to repair it with pcapfix, or capture again");
  }
  return handle;
}

LinkLayer link_layer_of(pcap* handle, const std::string& name) {
  const int type = pcap_datalink(handle);
  switch (type) {
    case DLT_EN10MB: return {14, 12};
    case DLT_LINUX_SLL: return {16, 14};
    case DLT_LINUX_SLL2: return {20, 0};
    case DLT_NULL:
    case DLT_LOOP: return {4};
    case DLT_RAW:
    case DLT_IPV4:
    case DLT_IPV6: return {0};
    default:
      throw AudioError("cannot read " + name + ": its link type is " + pcap_datalink_val_to_description_or_dlt(type) +
                       "; capture on Ethernet, Linux's 'any' device, loopback or raw IP");
  }
}

}  // namespace

void PacketFile::Close::operator()(pcap* handle) const { pcap_close(handle); }

PacketFile::PacketFile(const std::filesystem::path& file, const std::string& name)
    : handle_(open_pcap(file, name)), dissector_(link_layer_of(handle_.get(), name)) {}

std::optional<Datagram> PacketFile::next() {
  constexpr std::int64_t latest_second = std::int64_t{1} << 40;  // so that microseconds cannot overflow
  while (damage_.empty()) {
    pcap_pkthdr* header = nullptr;
    const std::uint8_t* bytes = nullptr;
    const int result = pcap_next_ex(handle_.get(), &header, &bytes);
    if (result == PCAP_ERROR) {
      damage_ = "reading stopped after packet " + std::to_string(packets_) + " (" + pcap_geterr(handle_.get()) + ")";
    }
    if (result != 1) break;
    time_ = std::chrono::seconds(std::clamp<std::int64_t>(header->ts.tv_sec, 0, latest_second)) +
            std::chrono::microseconds(header->ts.tv_usec);
    if (packets_++ == 0) first_time_ = time_;
    if (auto datagram = dissector_.dissect({bytes, header->caplen})) return datagram;
  }
  return std::nullopt;
}

}  // namespace ecall::audio::capture
