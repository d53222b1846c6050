// One call's SIP dialog, on Sofia-SIP's transaction layer. Its user agent layer refuses a service URN as a Request-URI.
// dialog_calling.cpp and dialog_called.cpp set the call up, and dialog.cpp has all that follows.
#pragma once

#include <list>

#include "ecall/sip/client_request.h"
#include "ecall/sip/negotiation.h"
#include "ecall/sip/session_timer.h"

namespace ecall::sip {

/// Answers a request that has no further life.
void reply_and_forget(nta_incoming_t* request, int status);

/// Answers 420 and gives true if the request requires an extension that we lack.
bool refuse_unknown_extension(nta_incoming_t* request, const sip_t& message);

class Dialog {
 public:
  Dialog(Host& host, CallId id, const Address& local);
  ~Dialog();
  Dialog(const Dialog&) = delete;
  Dialog& operator=(const Dialog&) = delete;

  void dial(Dial dial);
  void take(nta_incoming_t* invite, const sip_t& message, const Address& source, const Address* registrar);
  void ring();
  void accept(std::optional<bool> msd_received);
  void refuse(int status, std::optional<bool> msd_received, const std::string& headers = "");
  void acknowledge(bool msd_received);
  void send_info(Content content);
  void hold(bool held);
  void hang_up();
  bool peer_responded() const;

  void send_owed_responses();
  void advance(Clock::time_point now);

  const std::shared_ptr<Media>& media() const { return negotiation_.media(); }
  bool established() const { return state_ == State::established; }
  bool clearing() const { return state_ == State::cancelling || state_ == State::clearing; }
  bool over() const { return state_ == State::over; }

 private:
  /// While it is `reserving`, the caller has our answer, and waits for its bearer (RFC 3312).
  enum class State : std::uint8_t { calling, ringing, reserving, established, cancelling, clearing, over };

  struct Response {
    nta_incoming_t* request = nullptr;
    int status = status::ok;
    Content content{};
    std::string headers{};
    std::optional<std::string> msd_id{};  ///< of the request, for an ack
  };

  static int on_request(nta_leg_magic_t* self, nta_leg_t* leg, nta_incoming_t* request, const sip_t* message);
  static int on_ack_or_cancel(nta_incoming_magic_t* self, nta_incoming_t* invite, const sip_t* message);
  static int on_prack(nta_reliable_magic_t* self, nta_reliable_t* progress, nta_incoming_t* prack,
                      const sip_t* message);

  // Calling
  bool send_invite(const std::string& headers = "");
  void handle_invite_response(int status, const sip_t* message);
  void handle_progress(const sip_t& message);
  void report_bearer(ClientRequest::Parts update);
  bool try_again(int status, const sip_t& message);
  void handle_answer(const sip_t& message);
  std::optional<bool> ack_in(const Content& content);

  // Being called
  Dial way_back(const sip_t& invite, const Address& source, const Address* registrar,
                const std::string& asserted) const;
  bool send_progress();
  void send_answer();
  std::optional<ControlBlock> ack_for(std::optional<bool> msd_received) const;
  void handle_ack_or_cancel(const sip_t* message);
  void keep_invite(nta_incoming_t* invite);
  bool unanswered() const { return state_ == State::ringing || state_ == State::reserving; }

  // In the call
  void handle_request(nta_incoming_t* request, const sip_t& message);
  void handle_info(nta_incoming_t* request, const sip_t& message);
  void handle_offer(nta_incoming_t* request, const sip_t& message);
  void handle_control(const Content& content);
  void refresh(const std::string& headers);
  void send_in_session(const std::optional<std::string>& offer, const std::string& headers);
  bool may_invite() const { return established() && !negotiation_.awaits_answer() && incoming_invite_ == nullptr; }
  void respond(const Response& response);
  void respond_once_stored(Response response, const std::optional<MsdPart>& msd);
  ClientRequest& send(ClientRequest::Parts parts, ClientRequest::Handler handler);
  ClientRequest::Parts request(sip_method_t method, Body body = {}) const;
  void send_ack(const sip_t& response);
  void send_bye();
  void drop(Ended ended);
  void end(Ended ended);

  std::string target_headers(bool with_info = true) const;
  std::string new_content_id();
  Content read(const sip_t* message);
  void report(decltype(Event::what) what) { host_.events.push_back({id_, std::move(what)}); }
  void note(std::string text) { host_.notices.push_back({id_, std::move(text)}); }

  Host& host_;
  CallId id_;
  std::string contact_;
  State state_ = State::over;
  Negotiation negotiation_;
  SessionTimer timer_;
  bool peer_allows_update_ = false;
  int parts_ = 0;

  nta_leg_t* leg_ = nullptr;
  std::string flow_;               ///< where our requests go, if not to the peer's Contact
  tport_t* connection_ = nullptr;  ///< the one that they use while it lasts
  std::list<ClientRequest> requests_;
  std::vector<Response> owed_;
  bool bye_waits_ = false;

  Dial dial_;
  std::string msd_id_;  ///< of the first INVITE's MSD
  Body invite_body_;
  ClientRequest* outgoing_invite_ = nullptr;
  int attempts_ = 0;
  std::map<std::string, unsigned long> last_rseq_;  ///< by the tag of each early dialog

  nta_incoming_t* incoming_invite_ = nullptr;  ///< until its ACK
  std::optional<std::string> peers_offer_;
  Response answer_;
  bool peer_acknowledges_progress_ = false;
  nta_reliable_t* progress_ = nullptr;
  bool progress_acknowledged_ = false;
  Clock::time_point reserving_until_;
};

}  // namespace ecall::sip
