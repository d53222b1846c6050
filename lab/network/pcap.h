// Captures that Wireshark opens with no set-up: exported PDUs (link type 252), each naming its own dissector.
#pragma once

#include <filesystem>
#include <span>

#include "ecall/lab/network/air_interface.h"

namespace ecall::lab::network {

/// The bytes of a pcap file with the NAS and SIP messages of `trace`, at their virtual times. Radio steps have no
/// bytes, and are left out. The UE is 192.0.2.1, and the network 192.0.2.254.
std::string to_pcap(std::span<const TraceEntry> trace);

/// Writes the file whole or not at all. Throws audio::AudioError.
void write_pcap(const std::filesystem::path& file, std::span<const TraceEntry> trace);

}  // namespace ecall::lab::network
