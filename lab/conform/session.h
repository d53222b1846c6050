// A Script on a rig, which can also make the unit call, and place, answer, refuse and clear calls.
//
//     far.answer_ng_call(ivs::Trigger::test);      // a fault up to here makes the case inconclusive
//     far.check({"no-redial", "EN 16062", "The unit does not call again."});
//     far.hang_up();
//     far.require(!far.hears_call(10s), "called again");
#pragma once

#include "ecall/lab/conform/rules.h"
#include "ecall/lab/conform/script.h"
#include "ecall/lab/diagnosis/diagnosis.h"
#include "ecall/lab/rig/line.h"

namespace ecall::lab::conform {

/// What a case's steps say about judging its record.
struct Judging {
  std::optional<Rule> rule;  ///< that a failed step breaks
  modem::Samples from{};     ///< findings before it belong to other cases
  Expectations expected;
  std::string_view allowed;  ///< a finding that does not count
  std::string summary;       ///< of a pass
};

class Session : public Script {
 public:
  using Wanted = std::function<bool(const sip::Message&)>;

  explicit Session(rig::Line& line);

  /// From here on the end is judged.
  void check(const Rule& rule);
  Judging& judging() { return judging_; }

  rig::Line& line() { return line_; }
  bool has_sip() const { return line_.rig().has_sip(); }
  const rig::RigSettings& settings() const { return line_.rig().settings(); }

  /// A call with no MSD in SIP has just connected. With a unit, it is of that kind.
  void connect_in_band(ivs::Trigger kind = ivs::Trigger::test);

  // With a unit

  /// Triggers it, and waits for its INVITE, or on a card for its first SEND. Throws NotShown if none comes.
  void await_call(ivs::Trigger kind);

  /// The same, but NotShown unless the INVITE has an MSD, which it gives.
  std::vector<std::uint8_t> await_ng_call(ivs::Trigger kind);
  std::vector<std::uint8_t> answer_ng_call(ivs::Trigger kind);

  /// Of the unit's own accord.
  bool hears_call(Samples within);
  const sip::Incoming& invite() const;

  // These wait for the ACK.
  void answer(std::optional<bool> msd_received);
  void refuse(int status, std::optional<bool> msd_received);

  /// Gives the final response, or null if none comes.
  const sip::Message* call_back();

  // With a PSAP

  /// Gives the final response, or null if the PSAP does not respond at all.
  const sip::Message* try_call(const sip::Dial& order);

  /// The same, but NotShown if the response is none of the PSAP's own.
  const sip::Message& call(const sip::Dial& order);

  // With either, on SIP

  /// Has the agent do something in the call. hears_sip() looks at what comes from then on.
  void act(const std::function<void(sip::Agent&, sip::CallId)>& deed);

  /// Null if nothing that is wanted comes in time, or before the call's end.
  const sip::Message* hears_sip(const Wanted& wanted, Samples within = reaction_time);
  const sip::Message* hears_response(std::string_view method, Samples within = reaction_time);

  /// Waits for the response to our BYE, and gives it or null.
  const sip::Message* hang_up();

  /// Whether RTP has come in the last second.
  bool hears_rtp();

  /// The last message that has come since the latest deed of ours. Empty if none has.
  std::string latest_message() const;

  /// A little more than the diagnosis needs to miss a reaction.
  static const Samples reaction_time;

 private:
  rig::SipCalls& calls() const { return line_.calls(); }
  void mark() { read_ = calls().received().size(); }
  const sip::Message* find_sip(const Wanted& wanted) const;
  bool has_call() const;
  void pull_trigger(ivs::Trigger kind);
  void count_miss(ivs::Trigger kind, bool missed);
  void give_up_after_misses(ivs::Trigger kind) const;
  void expect_ack();
  const sip::Message* dial(const sip::Dial& order);

  rig::Line& line_;
  Judging judging_;
  std::size_t read_ = 0;
};

}  // namespace ecall::lab::conform
