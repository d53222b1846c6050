// EPS mobility management (TS 24.301 clause 5), with the little of session management that an eCall needs.
#pragma once

#include "ecall/nas/ue/cs_mobility.h"

namespace ecall::nas {

class EpsMobility {
 public:
  enum class Procedure : std::uint8_t { none, attaching, updating, requesting_service, detaching };

  EpsMobility(Context& context, Radio& radio, CsMobility& cs) : context_(context), radio_(radio), cs_(cs) {}

  Procedure procedure() const { return procedure_; }
  bool busy() const { return procedure_ != Procedure::none || context_.timers.running(Timer::t3482); }
  bool registered() const { return attached_as_.has_value(); }
  bool attached_for_emergency() const { return attached_as_ == emm::AttachType::emergency; }
  bool update_due() const { return periodic_due_ || moved(); }
  bool has_emergency_pdn() const { return emergency_bearer_.has_value(); }

  /// What the network has said. Before it has, the UE hopes for the best.
  bool supports(std::uint8_t feature) const { return !registered() || (features_ & feature) != 0; }

  void attach(bool emergency);
  void update();
  void request_service(EstablishmentCause cause);
  void request_emergency_pdn();
  void detach(bool switch_off);

  void lose_registration();

  /// The end of the eCall inactivity procedure (5.5.4).
  void forget();

  void receive(const Message& message);
  void bearer_ready();
  void connection_ended();
  void left_lte() { away_ = true; }

  /// False if the procedure has failed, and the connection is to be dropped.
  bool retransmit();
  void pdn_timer_expired();
  void periodic_timer_expired();

 private:
  bool moved() const;
  EpsIdentity identity() const;
  void begin(Procedure procedure, Time timeout, EstablishmentCause cause, const Message& first);
  void finish();
  void send_pdn_request();
  void take(const emm::Registration& given);
  void rejected(Procedure answered, RejectCause cause);
  esm::ActivateDefaultBearerAccept activate(const esm::ActivateDefaultBearerRequest& request);

  void handle(const emm::AuthenticationRequest& request);
  void handle(const emm::AuthenticationReject& reject);
  void handle(const emm::SecurityModeCommand& command);
  void handle(const emm::AttachAccept& accept);
  void handle(const emm::AttachReject& reject) { rejected(Procedure::attaching, reject.cause); }
  void handle(const emm::TrackingAreaUpdateAccept& accept);
  void handle(const emm::TrackingAreaUpdateReject& reject) { rejected(Procedure::updating, reject.cause); }
  void handle(const emm::ServiceReject& reject) { rejected(Procedure::requesting_service, reject.cause); }
  void handle(const emm::DetachAccept& accept);
  void handle(const esm::ActivateDefaultBearerRequest& request) { radio_.send(activate(request)); }
  void handle(const esm::ActivateDedicatedBearerRequest& request);
  void handle(const esm::DeactivateBearerRequest& request);
  void handle(const esm::PdnConnectivityReject& /*reject*/) { context_.timers.stop(Timer::t3482); }
  void handle(const auto& /*other*/) {}

  Context& context_;
  Radio& radio_;
  CsMobility& cs_;

  Procedure procedure_ = Procedure::none;
  std::optional<Message> detach_request_;
  int transmissions_ = 0;  ///< of the detach or PDN request
  int failures_ = 0;       ///< of attach or update, in a row
  bool attaching_for_emergency_ = false;

  std::optional<emm::AttachType> attached_as_;
  std::uint8_t features_ = 0;
  std::optional<std::chrono::seconds> t3412_;
  bool periodic_due_ = false;
  bool away_ = false;
  std::optional<std::uint8_t> emergency_bearer_;

  std::optional<Guti> guti_;
  std::vector<Area> areas_;
  std::optional<Area> last_area_;
  std::uint8_t key_ = no_key;
};

}  // namespace ecall::nas
