#pragma once

#include "audio/capture/wire.h"

namespace ecall::testing {

/// A pcap file of UDP datagrams on 127.0.0.1, since capturing them would need privileges.
class UdpCapture {
 public:
  void add(std::uint64_t ms, std::uint16_t from, std::uint16_t to, const std::string& payload) {
    const std::string udp =
        big_endian(from, 2) + big_endian(to, 2) + big_endian(payload.size() + 8, 2) + from_hex("0000") + payload;
    const std::string frame = std::string(12, '\0') + from_hex("08004500") + big_endian(udp.size() + 20, 2) +
                              from_hex("00000000401100007F0000017F000001") + udp;
    bytes_ += big_endian(ms / 1000, 4) + big_endian(ms % 1000 * 1000, 4) + big_endian(frame.size(), 4) +
              big_endian(frame.size(), 4) + frame;
  }

  const std::string& bytes() const { return bytes_; }

 private:
  std::string bytes_ = from_hex("A1B2C3D40002000400000000000000000004000000000001");
};

}  // namespace ecall::testing
