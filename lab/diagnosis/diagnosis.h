// Explains a call from what was heard of it: how far it got, why it stopped, and what was irregular.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ecall/lab/record/timeline.h"
#include "ecall/location/geodesy.h"
#include "ecall/msd/describe.h"

namespace ecall::lab {

enum class Severity : std::uint8_t {
  note,     ///< worth knowing, and within the standard
  warning,  ///< a departure from the procedure, a poor line, or an implausible value
  failure,  ///< why there is no MSD, or a timer of registration that was not kept
};

std::string_view name(Severity severity);

struct Finding {
  Severity severity = Severity::note;
  std::string code;  ///< for scripts, such as "no-start"
  std::optional<modem::Samples> at;
  std::string text;  ///< one or two sentences
};

/// How a tester made the unit call.
struct KnownTrigger {
  std::optional<bool> automatic{};  ///< empty for a test call, which may say either
  std::chrono::sys_seconds at{};
};

/// What the user knows of the unit under test.
struct Expectations {
  std::optional<msd::Msd> vehicle{};  ///< its type, VIN and propulsion count
  std::optional<location::Place> position{};
  bool ecall_only = false;
  std::optional<KnownTrigger> trigger{};  ///< of the first MSD
};

/// In order of time. A timeline with no message always has a failure, unless it is a trace with an eCall in it.
std::vector<Finding> diagnose(const Timeline& timeline);
std::vector<Finding> diagnose(const Timeline& timeline, const Expectations& expected);

/// Level, polarity, drift, timing jumps, damaged frames, versions and bit errors, in plain words.
std::vector<msd::Row> describe_transfer(const Message& message);
std::vector<msd::Row> describe_transfer(const Failure& failure);

}  // namespace ecall::lab
