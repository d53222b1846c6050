// For a recording in which the receiver has found no MSD: mends what it cannot follow, and has it listen again. That
// is a steady tone far over the signal, and a clock that is off by up to 1.4 %.
#pragma once

#include "ecall/audio/source.h"
#include "ecall/lab/record/timeline.h"

namespace ecall::lab {

class SecondPass {
 public:
  /// Keeps the beginning of the audio, until there is an MSD.
  void add(const audio::Block& block, const Timeline& so_far);

  /// If that brings an MSD, replaces what the modem's part of `first` has of the same time, and gives true.
  bool mend(Timeline& first);

 private:
  audio::Block kept_;
};

}  // namespace ecall::lab
