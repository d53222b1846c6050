// A SIP user agent for eCalls, for either end and any number of calls. It runs on the thread that calls it.
//
//     Agent agent({.listen = parse_address("sip:127.0.0.1:5060")});
//     for (const Event& event : agent.poll(20ms))
//       if (const auto* incoming = std::get_if<Incoming>(&event.what)) agent.accept(event.call,
//       incoming->msd.has_value());
#pragma once

#include <chrono>
#include <memory>
#include <variant>

#include "ecall/sip/address.h"
#include "ecall/sip/body.h"
#include "ecall/sip/media.h"
#include "ecall/sip/status.h"

namespace ecall::sip {

/// A longer message is refused.
inline constexpr std::size_t longest_message = 32768;

/// For digest challenges. With no password, none is answered.
struct Credentials {
  std::string user{};
  std::string password{};
};

/// In PEM. Those who take calls need a certificate.
struct TlsFiles {
  std::string certificate{};  ///< followed by its chain
  std::string key{};          ///< empty if it is in the certificate's file
  std::string ca{};           ///< whom to trust; empty for those that the system trusts
};

struct AgentSettings {
  Address listen;                 ///< port 0 lets the system choose
  std::size_t most_calls = 1000;  ///< any more get 503
  std::vector<codecs::Codec> codecs = all_codecs;

  std::optional<Address> registrar{};  ///< its user is ours
  Credentials credentials{};
  std::string identity{};    ///< the From URI; empty for the one registered, or else our address
  std::string advertised{};  ///< the host at which others reach us, if it is not the one that we listen on
  PortRange rtp_ports{};
  TlsFiles tls{};   ///< if `listen` is sips:, which also makes our offers SRTP
  PacketTap tap{};  ///< is given SIP in poll(), and RTP as a call's Media reads and writes it
};

/// Counts from 1, and is never used again.
using CallId = std::uint64_t;

struct Dial {
  Address target;
  std::string request_uri{};  ///< such as a service URN; empty for the target itself
  std::optional<std::vector<std::uint8_t>> msd{};
  std::string to{};           ///< empty for the Request-URI
  std::string caller_name{};  ///< letters, digits and spaces
  bool takes_msd = false;     ///< says that an INFO may bring one, as a call with an MSD does anyway
  bool is_callback = false;   ///< of a PSAP (RFC 7090)
  bool follows_redirects = true;
  bool as_in_5gs = false;  ///< lists EVS first, which we lack, and awaits its bearer (TS 34.229-5, A.23)
};

/// Answer with accept() or refuse(). All text is the caller's, and may hold anything.
struct Incoming {
  std::string request_uri;
  std::string caller_name;
  std::string caller_uri;
  std::string sip_call_id;
  std::optional<std::vector<std::uint8_t>> msd;
  std::vector<std::string> defects;
  std::string asserted_identity{};  ///< the first URI of P-Asserted-Identity
  std::optional<base::Position> position{};
  Dial way_back{};  ///< how to call the caller
};

/// The call that we placed was answered.
struct Answered {
  std::optional<bool> msd_received;  ///< empty when the answer has no control block
};

/// The call is gone, and its Media with it. Not reported after our own hang_up() or refuse().
struct Ended {
  bool normal = false;  ///< the peer hung up
  int status = 0;       ///< of the response that refused or ended it, if any
  std::string reason{};
  std::optional<bool> msd_received{};
};

/// An MSD in the call. Its response goes out with the next poll(), so that the host can store it first.
struct MsdUpdate {
  std::vector<std::uint8_t> bytes;
  bool in_invite = false;  ///< in a re-INVITE or an UPDATE, and not an INFO: see acknowledge()
};

struct MsdRequest {};

struct Event {
  CallId call = 0;
  std::variant<Incoming, Answered, Ended, MsdUpdate, MsdRequest> what;
};

/// Something that a person should know of, and that needs no action. The text is safe to print.
struct Notice {
  CallId call = 0;  ///< 0 for the registration
  std::string text;
};

/// Every function that takes a call ignores one that has ended.
class Agent {
 public:
  /// Registers, if it is to, and waits for that. Throws SipError.
  explicit Agent(const AgentSettings& settings);
  ~Agent();
  Agent(const Agent&) = delete;
  Agent& operator=(const Agent&) = delete;

  /// With the port that it listens on.
  Address address() const;

  /// Handles what has arrived, and waits up to `timeout` if nothing has.
  std::vector<Event> poll(std::chrono::milliseconds timeout);

  /// Those that came with the last poll(). They precede its events.
  const std::vector<Notice>& notices() const;

  /// Looks a target up once and for all, so that dial() never waits for a name server. Throws SipError.
  void prepare(const Address& target);

  /// Follows redirects and answers challenges. Throws SipError.
  CallId dial(const Dial& dial);

  /// `msd_received` goes into the ack, if the INVITE had an MSD. Empty leaves the ack out, as an in-band PSAP would.
  /// With no codec in common the call is refused with 488, still with the ack, and Ended follows.
  void accept(CallId call, std::optional<bool> msd_received);
  void refuse(CallId call, int status, std::optional<bool> msd_received);

  /// Before either: 180, with our answer, so that what is written to shared_media() is the ringback.
  void ring(CallId call);

  /// 503, with Retry-After.
  void refuse_for_now(CallId call, std::chrono::seconds retry_after);

  /// Puts an ack into the response to a re-INVITE or an UPDATE that the last poll() reported.
  void acknowledge(CallId call, bool msd_received);

  void request_msd(CallId call);
  void send_msd(CallId call, std::vector<std::uint8_t> bytes);
  void hang_up(CallId call);

  /// Asks the vehicle for another action than an MSD (RFC 8147, 9.1.3).
  void request_action(CallId call, const std::string& action);

  /// By a re-INVITE, whose offer only sends, or sends and receives again (RFC 3264, 8.4).
  void hold(CallId call, bool held);

  /// Whether anything has come back for the INVITE, if only a provisional response.
  bool peer_responded(CallId call) const;

  /// Null until the call is answered, and once it has ended.
  Media* media(CallId call);

  /// The same, but also before the answer. A host that keeps it can read what is left after the call's end.
  std::shared_ptr<Media> shared_media(CallId call);

  /// Whether a call still waits for the answer to its BYE or CANCEL, which is worth a few more polls before leaving.
  bool clearing() const;

 private:
  class Stack;
  std::unique_ptr<Stack> stack_;
};

/// Where an agent has to listen to call `target`. Throws SipError.
Address local_address_for(const Address& target);

}  // namespace ecall::sip
