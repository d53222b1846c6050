// Where the vehicle is, for the MSD and for whoever else asks.
#pragma once

#include <functional>
#include <optional>
#include <vector>

namespace ecall::ivs {

struct Position {
  double latitude_deg = 0;                ///< WGS 84, north positive
  double longitude_deg = 0;               ///< east positive
  std::optional<double> direction_deg{};  ///< of travel, clockwise from north
  bool trusted = true;                    ///< within 150 m, with 95 % confidence

  friend bool operator==(const Position&, const Position&) = default;
};

/// The position now, then up to two earlier ones, the latest first. Empty while it is unknown.
using Track = std::vector<Position>;

using TrackSource = std::function<Track()>;

}  // namespace ecall::ivs
