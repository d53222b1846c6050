#pragma once

#include <filesystem>

#include "ecall/base/descriptor.h"
#include "ecall/ivs/nmea.h"

namespace ecall::lab::live {

/// NMEA from a file, which is the way up to the incident, or from a FIFO or serial device, which goes on in the call.
class NmeaInput {
 public:
  /// Reads a file to its end, and gives a stream up to 2 s for its first fix. Throws std::runtime_error for what cannot
  /// be opened, and for a file that is too long or has no sentence.
  explicit NmeaInput(const std::filesystem::path& file);

  /// Takes what has arrived, without waiting. Gives what the user should know, each thing once.
  std::vector<std::string> poll();

  /// Not trusted once a stream has been silent for 10 s.
  ivs::Track track() const;
  std::optional<std::chrono::sys_seconds> time() const { return tracker_.time(); }

 private:
  using Clock = std::chrono::steady_clock;

  bool read_some();
  void read_file();
  void await_fix();

  std::string name_;
  base::Descriptor descriptor_;  ///< of a stream
  ivs::NmeaTracker tracker_;
  Clock::time_point last_sentence_ = Clock::now();
  bool told_of_damage_ = false;
  bool told_of_no_fix_ = false;
};

}  // namespace ecall::lab::live
