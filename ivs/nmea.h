// NMEA 0183 from a satellite receiver: RMC and GGA of any talker. No I/O, and no input makes it throw.
//
//     NmeaTracker tracker;
//     tracker.feed(bytes);  // in pieces of any size
//     const Track track = tracker.track();
#pragma once

#include <chrono>
#include <deque>
#include <string>
#include <string_view>

#include "ecall/ivs/position.h"

namespace ecall::ivs {

struct NmeaSentence {
  std::optional<std::chrono::milliseconds> time_of_day{};  ///< UTC
  std::optional<std::chrono::sys_days> date{};             ///< RMC only
  std::optional<Position> position{};                      ///< empty with no fix
};

struct NmeaResult {
  std::optional<NmeaSentence> sentence{};  ///< empty for anything but a sound RMC or GGA
  bool damaged = false;                    ///< an RMC or GGA with a wrong checksum, cut short, or with a bad field
};

/// One sentence, from its `$`. What follows the checksum is ignored. Without a checksum it must have all its fields.
NmeaResult parse_nmea(std::string_view text);

/// Joins the sentences of each moment into a fix, and keeps the latest few.
class NmeaTracker {
 public:
  /// Skips whatever lies between sentences, such as a logger's prefixes or a receiver's binary messages.
  void feed(std::string_view bytes);

  /// Takes a last sentence that has no line end.
  void finish() { feed("\n"); }

  /// The positions are at least a second apart. After the fix is lost they stay, and the first is no longer trusted.
  Track track() const;

  /// Of the latest sentence, once an RMC has given the date.
  std::optional<std::chrono::sys_seconds> time() const;

  std::int64_t sentences() const { return sentences_; }
  std::int64_t damaged() const { return damaged_; }

 private:
  struct Fix {
    std::optional<std::chrono::milliseconds> time_of_day;
    Position position;
  };

  void take(const NmeaSentence& sentence);
  void follow_clock(const NmeaSentence& sentence);

  std::string pending_;
  std::deque<Fix> fixes_;  ///< the latest first
  bool fix_lost_ = false;
  std::optional<double> course_;  ///< the last one given: a receiver gives none at a standstill
  std::optional<std::chrono::sys_days> date_;
  std::chrono::milliseconds time_of_day_{};
  std::int64_t sentences_ = 0;
  std::int64_t damaged_ = 0;
};

}  // namespace ecall::ivs
