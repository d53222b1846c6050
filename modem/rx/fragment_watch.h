// Looks for the sync fragment that should follow a data field, and for the timing jump that would have moved it.
#pragma once

#include <cstdint>
#include <optional>

#include "ecall/modem/rx/sync_correlator.h"

namespace ecall::modem {

struct FragmentVerdict {
  bool found = false;
  std::int64_t jump = 0;
};

class FragmentWatch {
 public:
  explicit FragmentWatch(bool inverted = false) : sign_(inverted ? -1 : 1) {}

  /// Takes every frame's scores, and gives a verdict as soon as there is one. It then waits for the next fragment.
  std::optional<FragmentVerdict> add(const SyncScores& scores, double expected_end);

 private:
  struct Scores {
    float in_place = 0;
    float elsewhere = 0;
    std::int64_t jump = 0;
  };

  FragmentVerdict settle();

  float sign_;
  Scores best_;
};

}  // namespace ecall::modem
