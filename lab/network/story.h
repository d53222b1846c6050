// The life of one eCall on a simulated network: power on, registration, the call and its MSD, clearing, the hours in
// which the unit can be called back, and the detach.
//
//     const Story story = run_story({.rat = nas::Rat::umts}, msd, {.uplink = "amr-4.75/5"});
#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>

#include "ecall/lab/call.h"
#include "ecall/lab/network/world.h"

namespace ecall::lab::network {

struct Chapter {
  enum class Kind : std::uint8_t { power_on, call, msd, clearing, standby, detach };

  Kind kind = Kind::power_on;
  Time at{};
  std::string title;
  Trace signalling{};
};

/// "power_on"
std::string_view name(Chapter::Kind kind);

struct Story {
  std::vector<Chapter> chapters;
  std::optional<Time> connected_at;         ///< empty if no call came about
  std::optional<CallResult> in_band;        ///< its times count from `connected_at`, as those of its recording do
  std::optional<TraceEntry> invite;         ///< if it carried the MSD
  bool acknowledged_in_signalling = false;  ///< the INVITE had the very bytes, and the unit was told so

  bool ok() const { return in_band ? in_band->ok() : acknowledged_in_signalling; }
  Trace trace() const;

  /// The bytes of `invite`, or none.
  nas::Bytes signalled_msd() const;
};

inline constexpr std::string_view no_connection = "the network connected no call";

/// `msd` takes the place of the call's payload. The recording and the tap get the in-band transfer, if there is one.
/// A story has one call, so the unit does not redial after it. Throws as run_loopback() does.
Story run_story(const WorldSettings& settings, const nas::Bytes& msd, CallSettings call,
                const std::optional<std::filesystem::path>& recording = {}, const Tap& tap = {});

/// The keys of a plain loopback, and those that docs/registration.md adds.
nlohmann::ordered_json to_json(const WorldSettings& settings, const CallSettings& call, const Story& story);

/// `time_s`, `direction`, `name`, and the `hex` of a NAS message.
nlohmann::ordered_json to_json(const TraceEntry& entry);

/// "gsm", "umts" or "lte"
std::string_view key_of(nas::Rat rat);

}  // namespace ecall::lab::network
