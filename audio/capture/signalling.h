#pragma once

#include "ecall/audio/capture/sdp.h"

namespace ecall::audio::capture {

/// Collects the session descriptions of a capture. It needs no dialogue state: the latest for an endpoint counts.
class Signalling {
 public:
  void add(const Datagram& datagram);

  /// The media that may describe a flow, best first: its receiver's and its sender's, then, since NAT changes
  /// addresses, those with the same ports. Valid until the next add().
  std::vector<const Media*> media_of(const Flow& flow) const;

 private:
  /// The end of a TCP stream, from the start of a description that may go on in the next segment.
  struct Tail {
    std::uint32_t sequence = 0;
    std::string text;
  };

  struct Known {
    Media media;
    std::int64_t serial = 0;
  };

  void add_segment(const Flow& flow, std::uint32_t sequence, std::string_view text);
  void learn(std::string_view text);

  std::map<Flow, Tail> tails_;
  std::map<Endpoint, Known> known_;
  std::int64_t serial_ = 0;
};

}  // namespace ecall::audio::capture
