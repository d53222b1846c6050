// One call's SIP dialog, on Sofia-SIP's transaction layer. Its user agent layer refuses a service URN as a Request-URI.
#pragma once

#include <sofia-sip/nta.h>

#include "ecall/sip/agent.h"

namespace ecall::sip {

/// What all dialogs of an agent share.
struct DialogHost {
  nta_agent_t* agent = nullptr;
  std::vector<codecs::Codec> codecs;
  std::vector<Event> events{};
  std::vector<nta_incoming_t*> unanswered_updates{};
};

/// Answers a request that has no further life.
void reply_and_forget(nta_incoming_t* request, int status);

class Dialog {
 public:
  /// `local` is our address as the peer can reach it.
  Dialog(DialogHost& host, CallId id, Address local);
  ~Dialog();
  Dialog(const Dialog&) = delete;
  Dialog& operator=(const Dialog&) = delete;

  void dial(const Dial& dial);
  void take(nta_incoming_t* invite, const sip_t& message);
  void accept(std::optional<bool> msd_received);
  void refuse(int status, std::optional<bool> msd_received);
  void send_info(Content content);
  void hang_up();
  bool peer_responded() const;

  Media* media() { return state_ == State::established ? media_.get() : nullptr; }
  bool clearing() const { return state_ == State::cancelling || state_ == State::clearing; }
  bool over() const { return state_ == State::over; }

 private:
  enum class State : std::uint8_t { calling, ringing, established, cancelling, clearing, over };

  static int on_request(nta_leg_magic_t* self, nta_leg_t* leg, nta_incoming_t* request, const sip_t* message);
  static int on_ack_or_cancel(nta_incoming_magic_t* self, nta_incoming_t* invite, const sip_t* message);
  static int on_invite_response(nta_outgoing_magic_t* self, nta_outgoing_t* invite, const sip_t* message);
  static int on_bye_response(nta_outgoing_magic_t* self, nta_outgoing_t* bye, const sip_t* message);

  int handle_request(nta_incoming_t* request, const sip_t& message);
  int handle_info(nta_incoming_t* request, const sip_t& message);
  void handle_ack_or_cancel(const sip_t* message);
  void handle_invite_response(int status, const sip_t* message);
  void handle_answer(const sip_t& message, const Content& content);

  void keep_invite(nta_incoming_t* invite);
  std::optional<std::string> answer_or_offer(const std::optional<std::string>& offer);
  bool take_answer(const std::optional<std::string>& answer);
  std::optional<ControlBlock> ack_for(std::optional<bool> msd_received) const;
  void respond(int status, const Content& content);
  void send_bye();
  std::string new_content_id();
  void report(decltype(Event::what) what) { host_.events.push_back({id_, std::move(what)}); }
  void end(Ended ended);

  DialogHost& host_;
  CallId id_;
  Address local_;
  State state_ = State::over;

  nta_leg_t* leg_ = nullptr;
  nta_incoming_t* incoming_invite_ = nullptr;  ///< until its ACK
  nta_outgoing_t* outgoing_invite_ = nullptr;
  nta_outgoing_t* bye_ = nullptr;

  std::optional<std::string> peers_offer_;
  std::optional<std::string> peers_msd_id_;
  std::vector<OfferedFormat> our_offer_;  ///< until its answer
  int descriptions_ = 0;
  int parts_ = 0;
  std::unique_ptr<Media> media_;
};

}  // namespace ecall::sip
