// Internal: what carries a codec's packets from its encoder to its decoder.
#pragma once

#include <optional>

#include "ecall/base/random.h"
#include "ecall/codecs/codec.h"

namespace ecall::codecs {

class Bearer {
 public:
  virtual ~Bearer() = default;

  /// Gives the packet that arrives now, or nothing if it is lost.
  virtual std::optional<Packet> carry(Packet sent) = 0;

  virtual std::size_t frames_of_delay() const { return 0; }
};

struct FrameLoss {
  double share = 0;       ///< 0..1
  double mean_burst = 0;  ///< in frames; 0 for independent losses
};

std::unique_ptr<Bearer> make_lossy_bearer(FrameLoss loss, base::Random random);

/// For GSM-FR and AMR, unless why_no_radio().
std::unique_ptr<Bearer> make_radio_bearer(const EncoderSettings& settings, double carrier_to_interference_db,
                                          base::Random random);

}  // namespace ecall::codecs
