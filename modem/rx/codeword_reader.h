// Reads the codewords after a preamble. They are matched against the pulse as this line distorts it, which the
// preamble shows. That also settles the polarity: only a higher-layer ACK has a preamble negated against its codewords.
#pragma once

#include "ecall/modem/rx/preamble_picker.h"

namespace ecall::modem {

struct CodewordReading {
  ControlMessage message;  ///< the best guess
  float score = 0;         ///< in standard deviations of white noise; about 20 on a clean line
  bool clear = false;      ///< every codeword beats its runner-up well
};

/// Samples past the message's end that read_codewords() looks at.
inline constexpr int codeword_lookahead = 8;

CodewordReading read_codewords(const SyncCorrelator::Levelled& signal, const Preamble& preamble);

}  // namespace ecall::modem
