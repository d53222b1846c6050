#include "ecall/nas/ue/eps_mobility.h"

#include <algorithm>

namespace ecall::nas {
namespace {

using namespace std::chrono_literals;

/// T3410, T3421 and T3430 have the same value (10.2).
constexpr Time eps_procedure_timeout = 15s;
constexpr int most_eps_attempts = 5;

constexpr std::uint8_t default_pdn_procedure = 1;
constexpr std::uint8_t emergency_pdn_procedure = 2;

esm::PdnConnectivityRequest pdn_request(bool emergency) {
  if (emergency) return {.procedure = emergency_pdn_procedure, .type = esm::RequestType::emergency};
  return {.procedure = default_pdn_procedure};
}

}  // namespace

bool EpsMobility::moved() const {
  return away_ || (radio_.cell() && std::ranges::find(areas_, radio_.cell()->area) == areas_.end());
}

EpsIdentity EpsMobility::identity() const {
  if (context_.usim() == nullptr) return {Imei{context_.settings.imei}};
  return guti_ ? EpsIdentity{*guti_} : EpsIdentity{Imsi{context_.usim()->imsi}};
}

void EpsMobility::begin(Procedure procedure, Time timeout, EstablishmentCause cause, const Message& first) {
  procedure_ = procedure;
  context_.timers.stop(Timer::t3412, Timer::eps_retry);
  context_.timers.start(Timer::eps_procedure, timeout);
  radio_.connect(cause, first);
}

void EpsMobility::finish() {
  procedure_ = Procedure::none;
  context_.timers.stop(Timer::eps_procedure);
}

void EpsMobility::attach(bool emergency) {
  attaching_for_emergency_ = emergency;
  begin(Procedure::attaching, eps_procedure_timeout,
        emergency ? EstablishmentCause::emergency : EstablishmentCause::registration,
        emm::AttachRequest{
            .type = emergency ? emm::AttachType::emergency : emm::AttachType::combined,
            .key = key_,
            .identity = identity(),
            .esm = encode(pdn_request(emergency)),
            .last_area = last_area_,
            // SRVCC needs these three (5.5.1.2.2). The codecs are AMR, in UMTS and in GSM.
            .network_capability = Bytes{0xE5, 0xE0, 0x04 | emm::srvcc_supported},
            .classmark2 = mm::default_classmark2,
            .codecs = Bytes{0x04, 0x02, 0x60, 0x00, 0x00, 0x02, 0x09, 0x00},
        });
}

void EpsMobility::update() {
  const emm::UpdateType on_moving =
      attached_as_ == emm::AttachType::combined ? emm::UpdateType::combined : emm::UpdateType::tracking_area;
  begin(Procedure::updating, eps_procedure_timeout, EstablishmentCause::registration,
        emm::TrackingAreaUpdateRequest{moved() ? on_moving : emm::UpdateType::periodic, key_, identity(), last_area_});
}

void EpsMobility::request_service(EstablishmentCause cause) {
  constexpr Time t3417 = 5s;
  if (!registered()) return;
  begin(Procedure::requesting_service, t3417, cause, emm::ServiceRequest{static_cast<std::uint8_t>(key_ << 5U)});
}

void EpsMobility::request_emergency_pdn() {
  transmissions_ = 0;
  send_pdn_request();
}

void EpsMobility::send_pdn_request() {
  constexpr Time t3482 = 8s;
  ++transmissions_;
  context_.timers.start(Timer::t3482, t3482);
  radio_.send(pdn_request(true));
}

void EpsMobility::pdn_timer_expired() {
  if (transmissions_ < most_eps_attempts) send_pdn_request();
}

void EpsMobility::detach(bool switch_off) {
  const auto type = attached_as_ == emm::AttachType::combined ? emm::DetachType::combined : emm::DetachType::eps;
  detach_request_ = emm::DetachRequest{type, switch_off, key_, identity()};
  transmissions_ = 1;
  begin(Procedure::detaching, eps_procedure_timeout, EstablishmentCause::detach, *detach_request_);
}

/// 5.5.2.2.4: only the detach request is sent again on the same connection.
bool EpsMobility::retransmit() {
  if (procedure_ != Procedure::detaching || transmissions_++ == most_eps_attempts) return false;
  begin(Procedure::detaching, eps_procedure_timeout, EstablishmentCause::detach, *detach_request_);
  return true;
}

void EpsMobility::lose_registration() {
  attached_as_.reset();
  emergency_bearer_.reset();
  periodic_due_ = false;
  context_.timers.stop(Timer::t3412, Timer::t3482, Timer::eps_retry);
}

void EpsMobility::forget() {
  lose_registration();
  guti_.reset();
  areas_.clear();
  last_area_.reset();
  key_ = no_key;
  failures_ = 0;
  context_.equivalent_plmns.clear();
}

void EpsMobility::receive(const Message& message) {
  std::visit([this](const auto& typed) { handle(typed); }, message);
}

void EpsMobility::handle(const emm::AuthenticationRequest& request) {
  if (context_.usim() == nullptr) return;
  const Block128& secret = context_.usim()->key;
  if (!autn_is_genuine(secret, request.rand, request.autn)) return radio_.send(emm::AuthenticationFailure{});
  const Block128 response = authentication_response(secret, request.rand);
  radio_.send(emm::AuthenticationResponse{{response.begin(), response.end()}});
}

void EpsMobility::handle(const emm::AuthenticationReject& /*reject*/) { rejected(procedure_, RejectCause::illegal_ue); }

void EpsMobility::handle(const emm::SecurityModeCommand& command) {
  key_ = command.key;
  radio_.send(emm::SecurityModeComplete{});
}

void EpsMobility::take(const emm::Registration& given) {
  finish();
  failures_ = 0;
  periodic_due_ = away_ = false;
  last_area_ = radio_.cell()->area;
  features_ = given.features.value_or(0);
  context_.equivalent_plmns = given.equivalent_plmns.value_or(PlmnList{}).plmns;
  if (const auto* guti = given.guti ? std::get_if<Guti>(&given.guti->value) : nullptr) guti_ = *guti;
  if (given.location_area) cs_.take_registration(*given.location_area, given.tmsi);
}

void EpsMobility::handle(const emm::AttachAccept& accept) {
  if (procedure_ != Procedure::attaching) return;
  const Message inner = decode(accept.esm);
  const auto* bearer = std::get_if<esm::ActivateDefaultBearerRequest>(&inner);
  if (bearer == nullptr) return;
  take(accept.given);
  attached_as_ = attaching_for_emergency_ ? emm::AttachType::emergency : accept.result;
  t3412_ = accept.t3412.duration();
  areas_ = accept.areas.areas;
  radio_.send(emm::AttachComplete{encode(activate(*bearer))});
}

void EpsMobility::handle(const emm::TrackingAreaUpdateAccept& accept) {
  if (procedure_ != Procedure::updating) return;
  take(accept.given);
  if (accept.t3412) t3412_ = accept.t3412->duration();
  if (accept.areas) areas_ = accept.areas->areas;
  // The network has registered this area, even if its list forgets to say so.
  if (moved()) areas_.push_back(*last_area_);
  if (accept.given.guti || accept.given.tmsi) radio_.send(emm::TrackingAreaUpdateComplete{});
}

void EpsMobility::rejected(Procedure answered, RejectCause cause) {
  if (procedure_ != answered) return;
  if (context_.note_final_reject(cause, radio_.cell()->area)) {
    forget();
    cs_.forget();
  } else if (answered != Procedure::attaching && cause == RejectCause::identity_not_derived) {
    forget();
  } else if (answered != Procedure::attaching && cause == RejectCause::implicitly_detached) {
    lose_registration();
  } else {
    return;  // counts as a failure when the connection ends
  }
  finish();
}

void EpsMobility::handle(const emm::DetachAccept& /*accept*/) {
  if (procedure_ != Procedure::detaching) return;
  finish();
  lose_registration();
  cs_.lose_registration();
}

esm::ActivateDefaultBearerAccept EpsMobility::activate(const esm::ActivateDefaultBearerRequest& request) {
  if (request.procedure == emergency_pdn_procedure) {
    emergency_bearer_ = request.bearer;
    context_.timers.stop(Timer::t3482);
  }
  return {.bearer = request.bearer};
}

void EpsMobility::handle(const esm::ActivateDedicatedBearerRequest& request) {
  radio_.send(esm::ActivateDedicatedBearerAccept{.bearer = request.bearer});
}

void EpsMobility::handle(const esm::DeactivateBearerRequest& request) {
  if (emergency_bearer_ == request.bearer) emergency_bearer_.reset();
  radio_.send(esm::DeactivateBearerAccept{.bearer = request.bearer});
}

void EpsMobility::bearer_ready() {
  if (procedure_ == Procedure::requesting_service) finish();
}

void EpsMobility::connection_ended() {
  constexpr Time t3411 = 10s;
  constexpr Time t3402 = 12min;
  if (procedure_ == Procedure::attaching || procedure_ == Procedure::updating) {
    failures_ = (failures_ + 1) % most_eps_attempts;
    if (failures_ == 0 && !registered()) forget();  // 5.5.1.2.6
    context_.timers.start(Timer::eps_retry, failures_ == 0 ? t3402 : t3411);
  }
  handle(emm::DetachAccept{});  // a detach that goes unanswered ends locally
  finish();
  context_.timers.stop(Timer::t3482);
  if (registered() && t3412_.value_or(0s) > 0s) context_.timers.start(Timer::t3412, *t3412_);
}

/// 5.3.5: a UE that is attached for emergency bearer services detaches locally in place of an update.
void EpsMobility::periodic_timer_expired() {
  periodic_due_ = true;
  if (attached_for_emergency()) lose_registration();
}

}  // namespace ecall::nas
