// The rules that a verdict on a rig cites. Most are findings of the diagnosis, which `decode` gives too. What lies
// between calls, or is only missing, no capture can show: a case's own steps hold the end to those.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "ecall/lab/record/timeline.h"

namespace ecall::lab::conform {

struct Rule {
  std::string_view name;
  std::string_view clause;
  std::string_view expected;
};

/// Both a finding and a case's step hold a unit to it.
inline constexpr Rule falls_back{"no-fall-back", "TS 23.167, 7.7.2; TS 24.229, 5.1.6.11.2",
                                 "Without a positive ack, the unit sends the MSD in-band."};

/// Which findings count in a case.
enum class Findings : std::uint8_t { none, ng_ecall, annex_ii };

/// Empty if the finding is not among those, or is the other end's fault. `of_its_message` if it is about one
/// that the tested end has sent.
std::optional<Rule> rule_of(std::string_view finding, Findings counted, Side tested, bool of_its_message);

}  // namespace ecall::lab::conform
