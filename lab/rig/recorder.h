// Keeps the evidence of one case, and its time.
#pragma once

#include "ecall/lab/analysis/analyser.h"
#include "ecall/lab/analysis/call_messages.h"
#include "ecall/lab/rig/evidence.h"

namespace ecall::lab::rig {

class Recorder {
 public:
  Recorder(Side tested, std::chrono::sys_time<std::chrono::milliseconds> began);

  modem::Samples now() const { return now_; }
  std::chrono::sys_seconds date() const;

  /// Now, but later than any time that it gave before, so that a time names one message.
  modem::Samples stamp() { return stamped_ = std::max(now_, stamped_ + modem::Samples(1)); }

  // These two let time pass.
  void add_frame(modem::FrameIn ours, modem::FrameIn theirs);
  void add_pause(modem::Samples length);

  void add_rtp(sip::Tapped packet) { evidence_.packets.push_back({stamp(), std::move(packet)}); }
  void add_sip(sip::Tapped packet, const sip::Message& message);

  /// On the rig's side of the ladder.
  void remark(std::string text);

  /// Of the audio since the last pause. They are half a second behind.
  std::span<const Signal> signals() const;

  /// The least that the modem's signals have shown of the delay there and back, the far end's own time to react beyond
  /// the quickest possible included.
  std::optional<modem::Samples> round_trip() const { return evidence_.round_trip; }

  Evidence finish();

 private:
  void measure(const Signal& signal);

  Side tested_;
  std::chrono::sys_time<std::chrono::milliseconds> began_;
  modem::Samples now_{};
  modem::Samples stamped_{};
  Evidence evidence_;
  std::unique_ptr<Analyser> analyser_;
  std::map<std::string, CallMessages> calls_;  ///< by Call-ID
};

}  // namespace ecall::lab::rig
