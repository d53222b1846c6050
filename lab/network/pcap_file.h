// The pieces of a pcap file.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace ecall::lab::network {

std::string big_endian(std::uint64_t value, unsigned octets = 4);

std::string pcap_header(std::uint32_t link_type);
std::string pcap_record(std::chrono::microseconds at, const std::string& packet);

}  // namespace ecall::lab::network
