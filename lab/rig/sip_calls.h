// The SIP calls of one case, which come one at a time. Any other call is acknowledged and cleared, so that its unit has
// no cause to try again, and stays out of the record.
#pragma once

#include <deque>

#include "ecall/ivs/msd_source.h"
#include "ecall/lab/rig/recorder.h"
#include "ecall/lab/rig/rig.h"

namespace ecall::lab::rig {

struct Received : sip::Message {
  std::string bytes;
};

class SipCalls {
 public:
  SipCalls(Rig& rig, Recorder& recorder) : rig_(rig), agent_(rig.agent()), recorder_(recorder) {}

  void poll(std::chrono::milliseconds timeout);

  /// False if no call carries audio. `late` as for sip::Media::note_late_read().
  bool exchange(modem::FrameIn ours, modem::FrameOut theirs, bool late);

  /// The next call that comes is the case's. With `of_new_incident`, one that is a redial for an earlier case is not.
  void expect_call(bool of_new_incident);
  bool has_met_leftover() const { return met_leftover_; }

  /// Gives each update that the PSAP asks for. Throws sip::SipError.
  void dial(sip::Dial order);

  // For the latest call
  void accept(std::optional<bool> msd_received);
  void refuse(int status, std::optional<bool> msd_received);
  void hang_up();

  sip::CallId id() const { return id_; }
  bool ringing() const { return alive_ && agent_.media(id_) == nullptr; }
  bool connected() const { return agent_.media(id_) != nullptr; }
  bool acknowledged() const { return acknowledged_; }  ///< its MSD, or it is our call
  const std::optional<sip::Ended>& ended() const { return ended_; }

  /// Of the unit's latest call. Empty while one is expected.
  const std::optional<sip::Incoming>& incoming() const { return incoming_; }

  /// What the end under test has sent in the case's calls.
  const std::deque<Received>& received() const { return received_; }
  bool has_missed_message() const { return missed_message_; }

 private:
  void begin(sip::CallId id);
  void take(sip::Tapped packet);
  bool belongs_to_case(const sip::Message& invite);
  void handle(const sip::Event& event);

  Rig& rig_;
  sip::Agent& agent_;
  Recorder& recorder_;
  std::set<std::string, std::less<>> call_ids_;
  std::deque<Received> received_;
  bool expecting_ = false;
  bool wants_new_incident_ = false;
  bool met_leftover_ = false;
  bool missed_message_ = false;

  sip::CallId id_ = 0;
  bool alive_ = false;
  bool acknowledged_ = false;
  std::optional<sip::Incoming> incoming_;
  std::optional<sip::Ended> ended_;
  ivs::MsdSource updates_;
  int msds_sent_ = 0;
};

}  // namespace ecall::lab::rig
