// A call between two ends over two simulated lines, as fast as it computes. Calls share nothing, so any number can run
// on threads.
//
//     const CallResult result = simulate_call({.payload = payload, .uplink = "gsm-fr/5", .seed = 7});
//     if (!result.ok()) std::cerr << explain(*result.stopped_at);
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "ecall/ivs/settings.h"
#include "ecall/lab/call/ends.h"
#include "ecall/lab/record/timeline.h"
#include "ecall/psap/application.h"

namespace ecall::lab {

inline constexpr std::string_view default_path = "amr-12.2";

/// Gives each channel losses and noise of its own, which no channel of a nearby seed shares.
constexpr std::uint64_t channel_seed(std::uint64_t seed, int channel) {
  return seed + static_cast<std::uint64_t>(channel) * 0xD1B54A32D192ED03;
}

/// What each end hears of its own signal, on top of what the line brings.
struct Echo {
  double level_db = -12;
  modem::Samples delay = modem::Frames(1);  ///< less than a frame counts as one, since the ends run in lock step
};

/// Something real that both directions pass after their paths, such as a sound card. Replaces the frames that go in
/// with those that come out.
using Wire = std::function<void(modem::FrameOut uplink, modem::FrameOut downlink)>;

struct CallSettings {
  modem::Payload payload{};
  Initiation mode = Initiation::push;
  std::string uplink{default_path};
  std::string downlink{default_path};
  std::uint64_t seed = 1;
  modem::Samples transfer_limit = std::chrono::seconds(200);  ///< for the step Step::transfer
  modem::Samples step_limit = std::chrono::seconds(20);       ///< for each of the other steps
  std::optional<Echo> echo{};
  bool stop_at_outcome = false;  ///< end once the result is certain, without the acknowledgements still to come
  ivs::Settings ivs{};           ///< of our own ends. Their mode is the call's
  psap::Settings psap{};
  Wire wire{};
  bool any_payload = false;  ///< the IVS has an MSD of its own, so a good CRC is enough
};

/// The steps of a call, in order. A pull-mode call has no initiation.
enum class Step : std::uint8_t { initiation, request, sync, transfer, payload, acknowledgement };

std::string_view name(Step step);

/// What went wrong in a call that stopped at this step.
std::string_view explain(Step step);

/// An EN 16062 timer that ran out.
struct Expiry {
  modem::Samples at{};
  int timer = 0;  ///< 5 for T5
};

/// "T5 ran out: the IVS stopped waiting for START, and unmuted"
std::string explain(const Expiry& expiry);

struct CallResult {
  std::optional<Step> stopped_at;             ///< empty when the PSAP got the bytes and the IVS heard it say so
  std::optional<modem::Samples> msd_started;  ///< when the IVS first began to send
  Timeline timeline;                          ///< what the two ends heard
  std::vector<Expiry> expiries{};             ///< of our own ends, in order

  bool ok() const { return !stopped_at; }
};

/// Is given every frame that the PSAP and the IVS hear.
using Tap = std::function<void(modem::FrameIn uplink, modem::FrameIn downlink)>;

/// Throws codecs::PathError.
CallResult simulate_call(const CallSettings& settings, End& ivs, End& psap, const Tap& tap = {});

/// The same, against our own PSAP.
CallResult simulate_call(const CallSettings& settings, End& ivs, const Tap& tap = {});

/// The same, between our own two applications.
CallResult simulate_call(const CallSettings& settings, const Tap& tap = {});

}  // namespace ecall::lab
