// The steps of an in-band transfer (TS 26.267): our PSAP against the unit's modem, over AMR in both directions.
#pragma once

#include <deque>

#include "ecall/codecs/path.h"
#include "ecall/lab/simulator/system_simulator.h"
#include "ecall/psap/application.h"

namespace ecall::lab::simulator {

/// Each step runs the audio until its signal has been heard or sent.
class InBand {
 public:
  InBand(SystemSimulator& ss, modem::Initiation mode);

  void expect_send(const Step& step);
  void send(const Step& step, modem::ControlType type);
  void expect_sync_frame(const Step& step);
  void expect_msd(const Step& step, const nas::Bytes& expected);

  /// The modem stops sending.
  void expect_quiet(const Step& step);

  /// The call goes on until it has lasted this long.
  void hold(const Step& step, Time in_all);

 private:
  void run_frame(const Step& step);
  psap::Event await(const Step& step, const std::string& expected, const std::function<bool(const psap::Event&)>& is);

  SystemSimulator& ss_;
  Time start_;
  psap::Application psap_;
  codecs::Line uplink_;
  codecs::Line downlink_;
  modem::Frame to_ue_{};
  std::deque<psap::Event> events_;
  Time last_sound_;
};

/// The PSAP asks for an MSD and acknowledges it, in a call that lasts at least 5 s more.
void pull_msd(SystemSimulator& ss, const Step& step, const nas::Bytes& expected);

}  // namespace ecall::lab::simulator
