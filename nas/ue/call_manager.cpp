#include "ecall/nas/ue/call_manager.h"

#include <algorithm>

namespace ecall::nas {
namespace {

const std::string& number_of(const Usim& usim, CallType type) {
  return type == CallType::test ? usim.test_number : usim.reconfiguration_number;
}

std::string uri_of(const Usim& usim, CallType type) {
  const std::string& uri = type == CallType::test ? usim.test_uri : usim.reconfiguration_uri;
  return !uri.empty() || number_of(usim, type).empty() ? uri : "tel:" + number_of(usim, type);
}

}  // namespace

bool CallManager::dial(CallType type, std::function<Bytes()> msd) {
  if (call_) return false;
  call_ = Call{.type = type, .msd = std::move(msd)};
  return true;
}

Leg& CallManager::leg() {
  if (circuit.state() != Leg::State::none) return circuit;
  return ims;
}

void CallManager::answer() { leg().answer(); }

void CallManager::hang_up() {
  if (!call_) return;
  call_->cancelled = true;
  leg().state() == Leg::State::none ? finish({.normal = true}) : leg().hang_up();
}

void CallManager::abandon() {
  circuit.reset();
  ims.reset();
  if (call_) finish({});
}

void CallManager::handed_over() {
  if (ims.state() == Leg::State::active) {
    ims.reset();
    circuit.take_over();
  }
  ims.connection_ended();
}

void CallManager::finish(CallEnded outcome) {
  call_.reset();
  cs_.call_over();
  context_.output.emplace_back(outcome);
}

void CallManager::drive() {
  if (!call_ && leg().state() == Leg::State::ringing) {
    call_ = Call{};
    context_.output.emplace_back(IncomingCall{});
  }
  if (!call_ || (leg().state() == Leg::State::over && leg_over())) return;
  if (leg().state() == Leg::State::active && !call_->connected) {
    call_->connected = true;
    context_.output.emplace_back(CallConnected{leg().outcome().msd_delivered});
  }
  while (call_ && leg().state() == Leg::State::none) {
    if (!choose_domain()) return finish({});
    if ((call_->domain == Domain::circuit ? prepare_circuit() : prepare_packet()) == Progress::waiting) return;
    call_->failed.insert(*call_->domain);
  }
}

/// True if the call is over too. Otherwise the next domain has its turn.
bool CallManager::leg_over() {
  const CallEnded outcome = leg().outcome();
  leg().reset();
  // A busy PSAP that has the MSD would be no less busy in the other domain (RFC 8147 section 6).
  if (!call_->domain || call_->connected || call_->cancelled || outcome.msd_delivered) {
    finish(outcome);
    return true;
  }
  call_->failed.insert(*call_->domain);
  cs_.call_over();
  return false;
}

std::vector<Domain> CallManager::domains() const {
  const Cell* best = radio_.best_cell(Rat::lte);
  const Cell* circuit_cell = radio_.best_cell(Rat::umts);
  const bool packet = best != nullptr && best->rat == Rat::lte;
  if (emergency()) {
    return select_domains(
        {.packet = packet,
         .ims_voice = eps_.supports(emm::ims_voice_supported) || eps_.attached_for_emergency(),
         .ims_emergency = packet && best->ims_emergency && eps_.supports(emm::emergency_bearers_supported),
         .ecall_over_ims = packet && best->ecall_over_ims,
         .circuit = circuit_cell != nullptr});
  }
  // A test or reconfiguration call is an ordinary one, and needs normal service.
  const Access access = context_.access();
  std::vector<Domain> possible;
  if (packet && access.is_suitable(*best) && eps_.supports(emm::ims_voice_supported) &&
      !uri_of(*access.usim, *call_->type).empty()) {
    possible.push_back(best->ecall_over_ims ? Domain::ims_ecall : Domain::ims_emergency);
  }
  if (circuit_cell != nullptr && access.is_suitable(*circuit_cell) && !number_of(*access.usim, *call_->type).empty()) {
    possible.push_back(Domain::circuit);
  }
  return possible;
}

/// The choice is made anew at every step, since an attach can show that the network lacks what the cell promised.
bool CallManager::choose_domain() {
  std::vector<Domain> left = domains();
  std::erase_if(left, [this](Domain domain) { return call_->failed.contains(domain); });
  if (left.empty()) return false;
  const bool under_way = call_->domain == Domain::circuit && std::ranges::find(left, Domain::circuit) != left.end();
  if (!under_way && call_->domain != left.front()) {
    call_->domain = left.front();
    call_->tried.clear();
  }
  const bool wants_lte = call_->domain != Domain::circuit;
  if (radio_.on(Rat::lte) != wants_lte) {
    call_->came_from_lte = !wants_lte;
    drop_connection_();
  }
  radio_.camp(wants_lte ? Rat::lte : Rat::umts);
  return true;
}

CallManager::Progress CallManager::prepare_circuit() {
  if (cs_.has_connection()) {
    emergency() ? circuit.call_emergency(*call_->type) : circuit.call_number(number_of(*context_.usim(), *call_->type));
    return Progress::waiting;
  }
  if (cs_.busy() || !radio_.idle()) return Progress::waiting;

  // An emergency call needs no registration (TS 24.008 4.5.1.5). One that has already lost time in LTE goes without.
  const bool skip_update = emergency() && call_->came_from_lte;
  if (radio_.suitable() && !cs_.updated_here() && !skip_update && !call_->tried.contains(Step::service) &&
      first_try(Step::update)) {
    cs_.update_location();
  } else if ((emergency() || cs_.updated_here()) && first_try(Step::service)) {
    cs_.request_service(emergency() ? mm::ServiceType::emergency_call : mm::ServiceType::call);
  } else {
    return Progress::failed;
  }
  return Progress::waiting;
}

CallManager::Progress CallManager::prepare_packet() {
  if (eps_.busy() || ims.registering() || (!radio_.idle() && !radio_.connected())) return Progress::waiting;

  if (!eps_.registered()) {
    const bool limited = !radio_.suitable();
    if ((limited && !emergency()) || !first_try(limited ? Step::emergency_attach : Step::attach))
      return Progress::failed;
    drop_connection_();
    eps_.attach(limited);
  } else if (radio_.idle()) {
    if (radio_.suitable() && eps_.update_due() && first_try(Step::update)) {
      eps_.update();
    } else if (first_try(Step::service)) {
      eps_.request_service(emergency() ? EstablishmentCause::emergency : EstablishmentCause::originating_call);
    } else {
      return Progress::failed;
    }
  } else {
    return prepare_session();
  }
  return Progress::waiting;
}

CallManager::Progress CallManager::prepare_session() {
  const bool anonymous = eps_.attached_for_emergency();
  const auto msd = [this] { return call_->domain == Domain::ims_ecall && call_->msd ? call_->msd() : Bytes{}; };
  if (!anonymous && !ims.registered() && eps_.supports(emm::ims_voice_supported) && first_try(Step::ims_registration)) {
    ims.register_user(false);
  } else if (!emergency()) {
    if (!ims.registered()) return Progress::failed;
    ims.invite(uri_of(*context_.usim(), *call_->type), msd());
  } else if (!eps_.has_emergency_pdn()) {
    if (!first_try(Step::pdn)) return Progress::failed;
    eps_.request_emergency_pdn();
  } else if (!anonymous && first_try(Step::emergency_registration)) {
    ims.register_user(true);
  } else {
    ims.invite(std::string(call_->type == CallType::manual ? manual_ecall_urn : automatic_ecall_urn), msd());
  }
  return Progress::waiting;
}

}  // namespace ecall::nas
