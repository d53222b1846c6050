// A request of ours, sent again with credentials when it is challenged (RFC 3261, section 22).
#pragma once

#include <sofia-sip/auth_client.h>
#include <sofia-sip/nta.h>
#include <sofia-sip/nta_tport.h>

#include <functional>

#include "ecall/sip/host.h"
#include "ecall/sip/sofia.h"

namespace ecall::sip {

class ClientRequest {
 public:
  struct Parts {
    sip_method_t method = sip_method_unknown;
    Body body{};             ///< with all our own headers
    std::string uri{};       ///< empty for the dialog's target
    std::string next_hop{};  ///< empty for the dialog's route
    tport_t* connection = nullptr;
  };

  /// Gets provisional responses, and then one final one. It must not destroy the request.
  using Handler = std::function<void(int status, const sip_t* response)>;

  ClientRequest(nta_leg_t* leg, const Host& host, Parts parts, Handler handler);
  ClientRequest(const ClientRequest&) = delete;
  ClientRequest& operator=(const ClientRequest&) = delete;

  /// False from the start if it could not be sent.
  bool pending() const { return pending_; }
  bool has_response() const {
    return challenges_ > 0 || (transaction_ && nta_outgoing_status(transaction_.get()) != 0);
  }
  nta_outgoing_t* transaction() const { return transaction_.get(); }

  void cancel();

  /// For an ACK, which has no response.
  static void send_and_forget(nta_leg_t* leg, const Parts& parts);

 private:
  static int on_response(nta_outgoing_magic_t* self, nta_outgoing_t* transaction, const sip_t* response);
  bool begin(const msg_header_t* authorization);
  bool answer_challenge(const sip_t& response);

  nta_leg_t* leg_;
  const Host& host_;
  Parts parts_;
  Handler handler_;
  Home home_;
  auth_client_t* authenticator_ = nullptr;
  int challenges_ = 0;
  bool cancelled_ = false;
  std::unique_ptr<nta_outgoing_t, decltype(&nta_outgoing_destroy)> transaction_{nullptr, nta_outgoing_destroy};
  bool pending_ = false;
};

}  // namespace ecall::sip
