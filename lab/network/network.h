// A well-behaved network that answers whatever the unit asks, for calls that follow no script. Like the test cases, it
// knows the unit only from what arrives over the air.
#pragma once

#include "ecall/lab/network/air_interface.h"
#include "ecall/lab/network/defaults.h"

namespace ecall::lab::network {

class Network {
 public:
  /// `key` is the subscriber's.
  explicit Network(AirInterface& air, const nas::Block128& key = nas::Usim{}.key) : air_(air), key_(key) {}

  void run_until(Time time);

  /// Whether a call is through to the PSAP, so that audio flows.
  bool in_call() const { return in_call_; }

  /// The PSAP's doings. request_msd() is for a call over IMS.
  void hang_up();
  void call_back();
  void request_msd();

  /// The MSDs that came in IMS signalling since the last call of this function.
  std::vector<nas::Bytes> take_msds();

 private:
  void send(nas::Rrc::Type type);
  void send(const nas::Message& message);
  void send(nas::Ims step);
  void challenge();
  void release();
  void call_over();
  void secured();

  void hear(const nas::Rrc& step);
  void hear(const nas::Bytes& bytes);
  void hear(const nas::Ims& step);

  void handle(const nas::emm::AttachRequest& request);
  void handle(const nas::emm::AuthenticationResponse& response);
  void handle(const nas::emm::SecurityModeComplete& complete);
  void handle(const nas::emm::ServiceRequest& request);
  void handle(const nas::emm::TrackingAreaUpdateRequest& request) { send(update_accept(request, cell_)); }
  void handle(const nas::emm::DetachRequest& request);
  void handle(const nas::esm::PdnConnectivityRequest& request) { send(default_bearer(request)); }
  void handle(const nas::mm::LocationUpdatingRequest& request);
  void handle(const nas::mm::CmServiceRequest& request);
  void handle(const nas::mm::PagingResponse& /*response*/) { challenge(); }
  void handle(const nas::mm::AuthenticationResponse& response);
  void handle(const nas::mm::RoutingAreaUpdateRequest& /*request*/) { send(routing_area_accept(cell_)); }
  void handle(const nas::cc::EmergencySetup& setup) { connect_call(setup.transaction); }
  void handle(const nas::cc::Setup& setup) { connect_call(setup.transaction); }
  void handle(const nas::cc::Connect& connect);
  void handle(const nas::cc::ConnectAcknowledge& /*acknowledge*/) { in_call_ = true; }
  void handle(const nas::cc::Disconnect& request);
  void handle(const nas::cc::Release& request);
  void handle(const auto& /*other*/) {}
  void connect_call(std::uint8_t transaction);

  AirInterface& air_;
  nas::Block128 key_;
  nas::Cell cell_{};  ///< where the unit was last heard
  std::optional<Time> release_at_;
  bool connected_ = false;

  bool paging_ = false;
  std::uint8_t challenges_ = 0;
  std::optional<nas::Message> accept_;  ///< to be sent once the unit is authenticated

  bool call_set_up_ = false;  ///< from the set-up on, ringing included
  bool in_call_ = false;
  std::uint8_t transaction_ = 0;
  std::vector<nas::Bytes> msds_;
};

}  // namespace ecall::lab::network
