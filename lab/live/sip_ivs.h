// The vehicle's end of an eCall over SIP, on the wall clock: the call, its redials and a callback.
//
//     SipIvs line(ivs, {.psap = sip::parse_address("sip:127.0.0.1:5060")});
//     ivs.trigger(ivs::Trigger::automatic);
//     const CallEnded end = line.run({.on_event = show});
#pragma once

#include "ecall/lab/live/call.h"
#include "ecall/sip/agent.h"

namespace ecall::lab::live {

struct SipIvsSettings {
  sip::Address psap;
  std::optional<sip::Address> listen{};  ///< our own address; empty for a free port on the way to the PSAP
  std::vector<codecs::Codec> codecs = sip::all_codecs;
  bool in_band = false;         ///< an ordinary call to `psap` itself, with no MSD in the INVITE
  base::Time await_callback{};  ///< how long to stay once the eCall is over

  base::Time response_timeout = std::chrono::seconds(5);  ///< for any response to the INVITE
  base::Time answer_timeout = std::chrono::seconds(60);   ///< for the final one
  base::Time media_timeout = std::chrono::seconds(30);    ///< with no RTP for so long, the call has dropped
};

class SipIvs : private audio::Link {
 public:
  /// Throws sip::SipError.
  SipIvs(ivs::Application& ivs, SipIvsSettings settings);

  /// Where a PSAP can call back.
  sip::Address address() const { return agent_.address(); }

  /// Carries out the application's orders until it has nothing left to do. Times and the tap run on between calls,
  /// and CallEnded is reported once, at the very end.
  CallEnded run(const CallOptions& options);

 private:
  bool read(std::span<std::int16_t, audio::link_frame_samples> heard) override;
  bool write(std::span<const std::int16_t, audio::link_frame_samples> sent) override;

  std::optional<Ending> wait_a_frame();
  std::optional<Ending> converse();
  void serve_until_next_frame();
  void leave();

  void pass_on_events();
  void dial(ivs::Trigger trigger);
  void fail_to_connect(std::string reason);
  void hang_up();
  void hear(sip::CallId call, const sip::Incoming& incoming);
  void hear(sip::CallId call, const sip::Answered& answer);
  void hear(sip::CallId call, const sip::Ended& ended);
  void hear(sip::CallId call, const sip::MsdRequest& request);
  void hear(sip::CallId /*call*/, const sip::MsdUpdate& /*update*/) {}

  template <typename What>
  void tell(What what) const {
    Event event{Side::ivs, now_, {}};
    event.what.emplace<What>(std::move(what));
    if (options_.on_event) options_.on_event(event);
  }

  ivs::Application& ivs_;
  SipIvsSettings settings_;
  sip::Agent agent_;
  CallOptions options_;

  std::chrono::steady_clock::time_point frame_due_;
  base::Time now_{};
  base::Time busy_at_{};  ///< when the application last had something to do
  base::Time dialled_at_{};

  sip::CallId call_ = 0;  ///< 0 for none
  ivs::Release release_ = ivs::Release::normal;
  Ending ending_ = Ending::failed;  ///< of the last call
  bool media_timed_out_ = false;
  bool called_back_ = false;
  bool ok_ = false;
};

}  // namespace ecall::lab::live
