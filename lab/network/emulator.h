// A unit with its AT interpreter, on a simulated network, with a PSAP behind it. The host gives it the pace and a port.
//
//     const auto psap = own_psap({});
//     Emulator emulator({}, ivs::fixed_msd(bytes), *psap);
//     emulator.receive("AT+CECALL=3\r");
//     while (!emulator.delivered()) emulator.step();
#pragma once

#include "ecall/ivs/at/interpreter.h"
#include "ecall/lab/live/event.h"
#include "ecall/lab/network/far_end.h"
#include "ecall/lab/network/world.h"

namespace ecall::lab::network {

struct EmulatorSettings {
  WorldSettings world{};
  ivs::Settings application{};
  std::string revision{};  ///< for ATI
  Tap tap{};               ///< is given each frame of each call, as the unit sent and heard it
};

class Emulator {
 public:
  Emulator(EmulatorSettings settings, ivs::MsdSource msd, FarEnd& far_end);

  /// Bytes from the terminal.
  void receive(std::string_view bytes);

  /// Lets one frame's time pass.
  void step();

  /// For the output, and the dialogue's log.
  ivs::at::Interpreter& interpreter() { return interpreter_; }

  /// The application's events since the last call of this function.
  std::vector<live::Event> take_events();

  Time now() const { return world_.air.now(); }
  const Trace& trace() const { return world_.air.trace(); }

  /// Whether the unit has had any MSD acknowledged.
  bool delivered() const { return progress_.ok; }

  /// The far end has gone for good, and the last call is cleared.
  bool finished() const { return far_end_.gone() && !world_.unit.has_call(); }

 private:
  void carry_audio();
  void pass_on_events();
  std::vector<std::string> operate_psap(const ivs::at::Command& command);
  void operate_in_call(const std::string& deed);

  EmulatorSettings settings_;
  FarEnd& far_end_;
  ivs::at::LoadedMsd msd_;
  World world_;
  ivs::at::Interpreter interpreter_;
  std::vector<live::Event> events_;
  nas::Bytes received_;  ///< the PSAP's last MSD
  Time call_start_{};
  bool answered_ = false;
  live::Progress progress_;
};

}  // namespace ecall::lab::network
