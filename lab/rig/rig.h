// What joins the test cases to the end under test for a whole run: a SIP agent or a sound card, and what earlier cases
// have learnt. Each case takes a Line of it. Use it on the thread that opens it.
#pragma once

#include <functional>
#include <map>
#include <set>

#include "ecall/audio/link.h"
#include "ecall/lab/rig/stand_in.h"

namespace ecall::lab::rig {

struct RigSettings {
  Side tested = Side::ivs;
  std::function<std::unique_ptr<audio::Link>()> open_card{};  ///< null for SIP
  sip::AgentSettings agent{};
  sip::Address psap{};  ///< if that is what is tested

  std::string trigger{};  ///< as for pull()
  base::Time call_wait = std::chrono::seconds(30);
  base::Time redial_wait = std::chrono::seconds(32);  ///< units commonly try again after 30 s

  std::function<void(const std::string&)> tell{};  ///< a person, who may have to act
  std::function<bool()> wants_to_stop{};
};

/// What one case leaves for the next.
struct Memory {
  std::set<std::chrono::sys_seconds> incidents;  ///< the times in the MSDs of the unit's calls
  bool left_unserved = false;                    ///< the last of them was refused, or had no acknowledgement
  std::map<ivs::Trigger, int> calls_missed;      ///< in a row
};

class Rig {
 public:
  /// For a real end, in real time. It opens nothing yet.
  explicit Rig(RigSettings settings) : settings_(std::move(settings)) {}

  /// For one of our own ends, over loopback on a virtual clock. Throws sip::SipError.
  Rig(Side tested, const OwnEnds& own);

  /// Throws sip::SipError or audio::AudioError.
  void open();

  const RigSettings& settings() const { return settings_; }
  bool has_sip() const { return !settings_.open_card; }
  void tell(const std::string& text) const;

  sip::Agent& agent() { return *agent_; }
  std::vector<sip::Tapped> take_tapped() { return std::exchange(tapped_, {}); }
  audio::Link* card() { return card_.get(); }
  StandIn* stand_in() { return stand_in_.get(); }
  Memory& memory() { return memory_; }

 private:
  RigSettings settings_;
  std::vector<sip::Tapped> tapped_;
  std::unique_ptr<sip::Agent> agent_;
  std::unique_ptr<audio::Link> card_;
  std::unique_ptr<StandIn> stand_in_;
  Memory memory_;
};

}  // namespace ecall::lab::rig
