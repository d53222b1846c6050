// Each MSD against what else is known: how the call was set up, the vehicle, its place and the clock. The limits are
// those of Regulation (EU) 2017/79, annex II, 3.1.1.
#include <fmt/core.h>

#include <algorithm>

#include "ecall/base/text.h"
#include "ecall/lab/diagnosis/sip_rules.h"
#include "ecall/lab/record/acts.h"
#include "ecall/lab/record/describe.h"
#include "ecall/msd/timestamp.h"

namespace ecall::lab::diagnosis {
namespace {

/// What a call's set-up says of its kind.
struct CallKind {
  modem::Samples at{};
  std::string said_by{};  ///< empty if it says nothing
  std::optional<bool> automatic{};
  bool test = false;
};

std::optional<CallKind> kind_set_up_by(const Signalling& message) {
  if (const Act act = act_of(message); act.kind == Act::Kind::setup && message.protocol == Signalling::Protocol::nas) {
    const bool automatic = act.category == nas::cc::automatic_ecall;
    if (!automatic && act.category != nas::cc::manual_ecall) return CallKind{message.at};
    return CallKind{message.at, "the emergency category is " + field(EmergencyCategory{act.category}).value, automatic};
  }
  const auto invite = message.name == "INVITE" ? read_seen(message) : std::nullopt;
  if (!invite || !invite->sets_up()) return std::nullopt;
  const std::string uri = invite->called_uri();
  if (uri == sip::test_urn) return CallKind{message.at, "the call goes to " + uri, std::nullopt, true};
  if (uri != sip::manual_urn && uri != sip::automatic_urn) return CallKind{message.at};
  return CallKind{message.at, "the call goes to " + uri, uri == sip::automatic_urn};
}

std::string propulsion_words(const msd::Msd& msd) {
  std::string list;
  for (const msd::Propulsion kind : msd.propulsion) base::append_item(list, name(kind));
  return list.empty() ? "unknown" : list;
}

class MsdCheck {
 public:
  MsdCheck(const Message& message, const msd::Msd& msd, Findings& findings)
      : at_(message.reception.decoded), msd_(msd), findings_(findings) {}

  void category(const CallKind& kind) {
    if (kind.said_by.empty() ||
        (kind.test == msd_.test_call && kind.automatic.value_or(msd_.automatic) == msd_.automatic))
      return;
    warn("wrong-category", fmt::format("The MSD says {} {} call, but {}.", msd_.automatic ? "automatic" : "manual",
                                       msd_.test_call ? "test" : "emergency", kind.said_by));
  }

  void trigger(const KnownTrigger& known) {
    const char* kind = !known.automatic ? "a test" : *known.automatic ? "an automatic" : "a manual";
    category({{}, fmt::format("the unit was triggered for {} call", kind), known.automatic, !known.automatic});
    if (msd_.timestamp && std::chrono::abs(*msd_.timestamp - known.at) <= farthest_time) return;
    warn("wrong-time", fmt::format("The MSD's time is {}, and the unit was triggered at {}.",
                                   msd_.timestamp ? msd::format_timestamp(*msd_.timestamp) : "missing",
                                   msd::format_timestamp(known.at)));
  }

  void vehicle(const msd::Msd& known) {
    const auto compare = [this](std::string_view what, std::string_view said, std::string_view right) {
      if (said != right)
        warn("wrong-vehicle", fmt::format("The MSD's {} is {}, and the vehicle's is {}.", what, said, right));
    };
    const auto type_of = [](const msd::Msd& msd) { return msd.vehicle_type ? name(*msd.vehicle_type) : "unknown"; };
    compare("VIN", msd_.vin, known.vin);
    compare("vehicle type", type_of(msd_), type_of(known));
    compare("propulsion", propulsion_words(msd_), propulsion_words(known));
  }

  void position(const location::Place& known) {
    constexpr double farthest_m = 150;
    if (!msd_.latitude_mas || !msd_.longitude_mas) return warn("wrong-position", "The MSD has no position to compare.");
    const double off_m = location::distance(
        to_point(known),
        location::to_point({msd::to_degrees(*msd_.latitude_mas), msd::to_degrees(*msd_.longitude_mas)}));
    if (off_m > farthest_m) {
      warn("wrong-position",
           fmt::format("The MSD's position is {:.0f} m from the vehicle's, and 150 m are allowed.", off_m));
    } else if (!msd_.position_trusted) {
      warn("wrong-position", "The MSD's position is right, but is not marked as trusted.");
    }
    if (!msd_.recent_n1 || !msd_.recent_n2)
      warn("no-recent-positions", "The MSD lacks the recent positions N1 and N2.");
  }

  /// An update keeps the incident's time, so only a first MSD can be judged.
  void time(std::chrono::sys_seconds call_began) {
    constexpr std::chrono::sys_days real_clocks_from = std::chrono::year(2009) / 1 / 1;
    if (!msd_.timestamp || msd_.message_id > 1 || call_began < real_clocks_from ||
        std::chrono::abs(*msd_.timestamp - call_began) <= farthest_time)
      return;
    warn("wrong-time", fmt::format("The MSD's time is {}, and by the capture's clock the call began at {}. Unless it "
                                   "is a redial, they should be within 60 s.",
                                   msd::format_timestamp(*msd_.timestamp), msd::format_timestamp(call_began)));
  }

 private:
  static constexpr std::chrono::seconds farthest_time{60};

  void warn(const char* code, const std::string& text) { findings_.push_back({Severity::warning, code, at_, text}); }

  modem::Samples at_;
  const msd::Msd& msd_;
  Findings& findings_;
};

}  // namespace

void check_expectations(const Timeline& timeline, const Expectations& expected, Findings& findings) {
  std::optional<CallKind> kind;
  auto unread = timeline.signalling.begin();
  for (const Message& message : timeline.messages) {
    for (; unread != timeline.signalling.end() && unread->at <= message.reception.decoded; ++unread) {
      if (auto later = kind_set_up_by(*unread)) kind = std::move(later);
    }
    if (!message.content) continue;
    MsdCheck check(message, message.content->msd, findings);
    if (kind) check.category(*kind);
    if (expected.vehicle) check.vehicle(*expected.vehicle);
    if (expected.position) check.position(*expected.position);
    if (expected.trigger && &message == timeline.messages.data()) check.trigger(*expected.trigger);
    if (timeline.began && !expected.trigger)
      check.time(std::chrono::floor<std::chrono::seconds>(
          *timeline.began + std::chrono::floor<std::chrono::milliseconds>(kind ? kind->at : message.reception.start)));
  }
}

}  // namespace ecall::lab::diagnosis
