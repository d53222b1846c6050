// A test case is a number of independent trials, and a rule that turns what they observed into a verdict.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ecall/lab/conform/timing.h"

namespace ecall::lab::simulator {
struct Record;
}

namespace ecall::lab::rig {
struct Evidence;
}

namespace ecall::lab::conform {

enum class Verdict : std::uint8_t { pass, fail, inconclusive };

std::string_view name(Verdict verdict);

struct Trial {
  int number = 1;          ///< from 1
  std::uint64_t seed = 0;  ///< the only source of chance that a trial may use
};

/// A rule that the end under test has broken.
struct Violation {
  std::string rule;  ///< such as `wrong-ack-ref`
  std::string clause;
  std::string expected;
  std::string came;
  std::string message{};  ///< the SIP message that shows it, safe to print
};

struct Observation {
  std::string problem{};     ///< empty when the trial went as it should
  std::string conditions{};  ///< what is needed to repeat the trial
  TransferTime time{};
  bool inconclusive = false;                          ///< the problem is that the trial could show nothing
  std::shared_ptr<const simulator::Record> record{};  ///< of a 3GPP case
  std::vector<Violation> violations{};                ///< these three are of a trial on a rig
  std::shared_ptr<const rig::Evidence> evidence{};
  std::string summary{};  ///< if it had no problem
};

struct TestPurpose {
  int number = 1;
  std::string text;
  Verdict verdict = Verdict::inconclusive;
};

struct Result {
  Verdict verdict = Verdict::inconclusive;
  std::string summary{};               ///< one line
  std::vector<std::string> detail{};   ///< what went wrong, and where
  std::optional<Timing> timing{};      ///< of a case that transfers MSDs
  std::string slowest{};               ///< the conditions of its slowest transfer
  std::optional<double> listened_s{};  ///< of a case that waits for false alarms
  std::optional<Comparison> baseline{};
  std::vector<TestPurpose> test_purposes{};                         ///< of a 3GPP case
  std::vector<std::shared_ptr<const simulator::Record>> records{};  ///< one for each of its branches
  std::vector<Violation> violations{};
  std::vector<std::shared_ptr<const rig::Evidence>> evidence{};  ///< of its trial, or of a few of them
};

/// A case's place in the plot of time against loss rate.
struct LossPoint {
  std::string codec;
  int percent = 0;
};

/// The same in the plot against C/I.
struct RadioPoint {
  std::string codec;
  int db = 0;
};

struct Case {
  std::string name;     ///< `modem/campaign/gsm-fr`
  std::string purpose;  ///< one line
  std::string rule;     ///< when it passes
  int trials = 1;
  std::function<Observation(const Trial&)> run;               ///< called on many threads at once
  std::function<Result(std::span<const Observation>)> judge;  ///< is given every trial, in order
  std::string path{};                                         ///< names the speech path of a case that transfers MSDs
  std::optional<LossPoint> loss{};
  bool tests_outside = false;        ///< it runs an outside program, or on a real link
  bool has_signalling = false;       ///< its result has records, and so something to capture
  std::chrono::seconds real_time{};  ///< of one trial on a real link, roughly
  bool only_when_named = false;      ///< by its whole name, since it takes so long
  std::optional<RadioPoint> radio{};

  /// The first two parts of the name, or the first if it has only two: `modem/campaign`, `36.523-1`.
  std::string_view group() const;

  /// The rest of the name.
  std::string_view short_name() const;
};

/// Fails if any trial had a problem, and lists the first few, unless all of those were inconclusive. Otherwise passes
/// with `summary`.
Result require_no_problem(std::span<const Observation> trials, std::string summary);

}  // namespace ecall::lab::conform
