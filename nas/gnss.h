// The contents of UMTS's MEASUREMENT CONTROL and REPORT for UE-assisted GNSS (TS 25.331 10.3.7.100 and 10.3.7.99).
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <set>
#include <vector>

namespace ecall::nas {

/// Numbered as the bits of the GANSS positioning methods.
enum class Gnss : std::uint8_t { gps = 0, galileo = 1, modernized_gps = 3, glonass = 5 };

/// One satellite's signal, as measured or as predicted.
struct SatelliteSignal {
  Gnss system = Gnss::gps;
  int satellite = 0;         ///< from 0
  double code_phase_ms = 0;  ///< 0 to 1, and falling as the range grows
  double range_rate = 0;     ///< m/s, positive away from the receiver
};

struct GnssControl {
  int identity = 10;
  bool modify = false;  ///< else set up
  std::set<Gnss> methods{};
  std::chrono::seconds response_time{128};
  bool may_ask_for_assistance = true;

  // Assistance
  std::optional<std::chrono::milliseconds> reference_time{};
  std::vector<SatelliteSignal> acquisition{};
  bool navigation_models = false;  ///< whether they come with it; a UE that only measures does not read them
};

struct GnssReport {
  enum class Error : std::uint8_t { assistance_missing, not_enough_satellites, not_supported };

  int identity = 10;
  std::optional<Error> error{};
  std::chrono::milliseconds time_of_week{};
  std::vector<SatelliteSignal> gps{};    ///< L1 C/A
  std::vector<SatelliteSignal> ganss{};  ///< every other signal
};

}  // namespace ecall::nas
