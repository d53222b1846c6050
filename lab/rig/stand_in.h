// Our own ends in the place of real ones: all of them, SIP and RTP included, but in lock step with the rig.
#pragma once

#include "ecall/ivs/settings.h"
#include "ecall/lab/record/timeline.h"
#include "ecall/location/geodesy.h"
#include "ecall/psap/application.h"
#include "ecall/sip/agent.h"

namespace ecall::lab::rig {

/// Where their virtual clock begins, so that a run always gives the same results.
inline constexpr std::chrono::sys_days virtual_start = std::chrono::year(2027) / 1 / 1;

struct OwnEnds {
  ivs::Settings ivs{};
  psap::Settings psap{};
  std::optional<msd::Msd> vehicle{};  ///< these two default to those of the example MSD
  std::optional<location::Place> position{};
};

class StandIn {
 public:
  virtual ~StandIn() = default;

  virtual sip::Address address() const = 0;
  virtual void trigger(ivs::Trigger /*kind*/) {}

  /// Takes what the rig has sent, and returns once its own packets have arrived. More than a frame is for between
  /// calls.
  void step(modem::Frames time);

 private:
  virtual void run(modem::Frames time) = 0;
  void await_loopback() const;

  sip::UdpSocket marker_{sip::Endpoint::resolve("127.0.0.1", 0)};
  sip::Endpoint marker_address_ = marker_.local();
};

std::unique_ptr<StandIn> own_unit(const OwnEnds& own, const sip::Address& psap);

/// It asks for an update 3 s into a call that had an MSD in its INVITE.
std::unique_ptr<StandIn> own_psap(const OwnEnds& own);

}  // namespace ecall::lab::rig
