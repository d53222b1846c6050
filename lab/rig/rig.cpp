#include "ecall/lab/rig/rig.h"

namespace ecall::lab::rig {

Rig::Rig(Side tested, const OwnEnds& own) : settings_{.tested = tested, .agent = {.listen = {"127.0.0.1", 0}}} {
  open();
  stand_in_ = tested == Side::ivs ? own_unit(own, agent_->address()) : own_psap(own);
  settings_.psap = stand_in_->address();
}

void Rig::open() {
  if (agent_ || card_) return;
  if (!has_sip()) return void(card_ = settings_.open_card());
  sip::AgentSettings agent = settings_.agent;
  agent.tap = [this](sip::Tapped packet) { tapped_.push_back(std::move(packet)); };
  agent_ = std::make_unique<sip::Agent>(agent);
  if (!settings_.psap.host.empty()) agent_->prepare(settings_.psap);
}

void Rig::tell(const std::string& text) const {
  if (settings_.tell) settings_.tell(text);
}

}  // namespace ecall::lab::rig
