// A base station's BCCH carrier, as it arrives at a unit's receiver: GMSK in timeslot 0, and 8PSK in the other seven.
// All data are random, those of the synchronisation bursts too.
#pragma once

#include <optional>

#include "ecall/radio/fading.h"

namespace ecall::radio {

inline constexpr int broadcast_samples_per_symbol = 2;
inline constexpr int multiframe_frames = 51;
inline constexpr double noise_figure_db = 8;

/// In the multiframe (TS 45.002, clause 7, table 3).
constexpr bool has_sync_burst(std::int64_t frame) { return frame % 10 == 1; }

struct Broadcast {
  int bsic = 0;
  double start = 0;  ///< when one of its multiframes begins to arrive, by the shortest way
  double level_dbm = -80;
  std::optional<Fading> fading{};

  /// From `time` on, for so many symbols, with the receiver's noise. The same `seed` and time give the same samples.
  Signal listen(double time, int symbols, std::uint64_t seed) const;
};

}  // namespace ecall::radio
