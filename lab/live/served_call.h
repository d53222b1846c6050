// One call of a SipServer. Its time is counted in frames from the answer.
#pragma once

#include <set>

#include "ecall/lab/live/sip_server.h"

namespace ecall::lab::live {

class ServedCall {
 public:
  struct Host {
    sip::Agent& agent;
    Desk& desk;
    const ServerSettings& settings;
    const ServerHooks& hooks;
    std::string link;  ///< for the log
  };

  /// Tells the desk of the call and its MSD.
  ServedCall(const Host& host, sip::CallId id, const sip::Incoming& invite);

  /// These do nothing once the call is over.
  void answer();  ///< or refuses, if the PSAP is busy
  void handle(const sip::Event& event);
  void grant(Wish wish);
  void tick();  ///< one frame

  CallId number() const { return number_; }
  bool over() const { return over_; }
  bool has_msd() const { return progress_.ok; }

 private:
  bool take_msd(sip::Carrier carrier, const std::vector<std::uint8_t>& bytes);
  void exchange_frame(sip::Media& media);
  std::optional<Ending> reason_to_hang_up(const sip::Media& media) const;
  void end(Ending ending);
  void tell(Happening what);
  void tell(const Event& event);

  const Host& host_;
  sip::CallId id_;
  CallId number_;
  std::optional<bool> msd_received_;              ///< for the ack in the answer
  std::optional<psap::Application> application_;  ///< listens in an NG-eCall too, whose IVS may fall back to the modem
  std::set<base::Time> requests_;
  base::Time elapsed_{};
  std::optional<Ending> leaving_;  ///< waits for the next tick, so that the 200 of an INFO goes out before the BYE
  bool next_generation_ = false;
  Progress progress_;
  bool over_ = false;
};

}  // namespace ecall::lab::live
