// All that passed between the rig and the end under test in one case.
#pragma once

#include "ecall/audio/source.h"
#include "ecall/lab/record/timeline.h"
#include "ecall/sip/tap.h"

namespace ecall::lab::rig {

/// The audio of one call, with the channels of timeline.h.
struct Stretch {
  modem::Samples start{};
  audio::Block channels = audio::Block(2);
};

struct TimedPacket {
  modem::Samples at{};
  sip::Tapped packet;
};

struct Evidence {
  Timeline timeline;
  std::vector<Stretch> audio;
  std::vector<TimedPacket> packets;
  std::optional<modem::Samples> round_trip;  ///< of the audio, if the modem's signals showed it
};

/// The bytes of a pcap file, with IP, UDP and TCP headers made up round the packets.
std::string to_pcap(const Evidence& evidence);

}  // namespace ecall::lab::rig
