#pragma once

#include <chrono>
#include <functional>
#include <optional>

#include "ecall/ivs/settings.h"
#include "ecall/lab/call/outside_end.h"
#include "ecall/location/geodesy.h"
#include "ecall/psap/application.h"

namespace ecall::lab::rig {
class Rig;
}

namespace ecall::lab::conform {

/// What is under test, and how thoroughly. Each trial makes ends of its own, on any thread.
struct Setup {
  int trials = 10;                    ///< calls in each case that transfers MSDs
  std::chrono::minutes listening{1};  ///< sound in each case that waits for false alarms
  std::function<std::unique_ptr<End>(const modem::Payload&, Initiation)> make_ivs = lab::make_ivs;
  std::function<std::unique_ptr<End>(Initiation)> make_psap = lab::make_psap;
  ivs::Settings ivs{};  ///< of our own ends in the scripted cases, whose rules keep to the defaults
  psap::Settings psap{};
  std::optional<OutsideCommand> ivs_command{};  ///< takes the place of our end in every case that can judge its audio
  std::optional<OutsideCommand> psap_command{};
  std::optional<location::Place> vehicle{};  ///< where it is, in place of the example MSD's position
  std::optional<msd::Msd> profile{};         ///< its type, VIN and propulsion
  std::shared_ptr<rig::Rig> rig{};  ///< to a real end, which takes the place of ours in every case that can test it

  bool has_outside_end() const { return ivs_command || psap_command; }
};

}  // namespace ecall::lab::conform
