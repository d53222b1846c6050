// What happens at one live end of a call. event_json.h and event_words.h tell it to a script and to a person.
#pragma once

#include <optional>
#include <string>
#include <variant>

#include "ecall/ivs/events.h"
#include "ecall/lab/timeline.h"
#include "ecall/psap/events.h"

namespace ecall::lab::live {

enum class Side : std::uint8_t { ivs, psap };

/// Something that the user should know about the link or an input.
struct Note {
  std::string text;
};

/// The first event of a call to a SIP PSAP. All text is the caller's, and may hold anything.
struct CallArrived {
  std::string caller_name;
  std::string caller_uri;
  std::string request_uri;
  std::string sip_call_id;
};

/// An MSD that came in a SIP message, and is not yet acknowledged.
struct SipMsd {
  bool update = false;  ///< in an INFO, and not in the INVITE
  std::vector<std::uint8_t> bytes;
  std::optional<msd::Decoded> content;  ///< empty when the bytes are no MSD
  std::string error;                    ///< why they are none
};

SipMsd read_sip_msd(bool update, const std::vector<std::uint8_t>& bytes);

/// The PSAP asks for the MSD in an INFO.
struct SipMsdRequested {};

/// The final response to the IVS's INVITE.
struct SipResponse {
  int status = 0;
  std::string reason;
  std::optional<bool> msd_received{};  ///< empty when it has no ack
  std::string codec{};                 ///< if the call was answered
};

enum class Ending : std::uint8_t {
  clear_down,     ///< the PSAP's clear-down was heard, or sent
  t2,             ///< the IVS's longest call
  line_ended,     ///< the far end left, or the input ran out
  hung_up,        ///< by the user
  transfer_done,  ///< CallOptions::hang_up_after_transfer
  duration,       ///< CallOptions::duration
  busy,           ///< the PSAP refused the SIP call as busy
  no_media,       ///< no RTP came for too long
  failed,         ///< SIP could not set the call up or keep it, for the reason in the Note before
};

/// The last event of every call.
struct CallEnded {
  Ending ending = Ending::line_ended;
  bool ok = false;  ///< the IVS heard the link-layer ACK, or the PSAP got a payload with a good CRC
};

/// The alternatives of ivs::Event, psap::Event and modem::Event in one list, so that one visitor serves them all.
using Happening =
    std::variant<Note, CallEnded, CallArrived, SipMsd, SipMsdRequested, ivs::Dial, ivs::Answer, ivs::HangUp,
                 ivs::LeaveNetwork, ivs::Connected, ivs::Disconnected, ivs::DiallingAbandoned, ivs::MsdPrepared,
                 ivs::MsdAccepted, ivs::SpeechChanged, ivs::TimerExpired, psap::MsdArrived, psap::SpeechChanged,
                 psap::TimerExpired, psap::HangUp, modem::ControlHeard, modem::SyncHeard, modem::ReceptionFailed,
                 modem::ControlSent, modem::MsdRequested, modem::MsdStarted, modem::MsdAcknowledged,
                 modem::HigherLayerAck, modem::GaveUp, SipResponse>;

struct Event {
  Side side = Side::ivs;  ///< the end that reports it
  modem::Samples at{};    ///< on the application's clock; of a signal, where its tone starts
  Happening what;
};

/// `call_start` is the application's time at the first sample of the call's audio.
Event to_event(const ivs::Event& event, base::Time call_start = {});
Event to_event(const psap::Event& event, base::Time call_start = {});

/// The control message or sync frame that was sent or clearly heard, if the event is one.
std::optional<Signal> signal_of(const Event& event);

/// The readable MSD that the event brings to a PSAP, or null.
const msd::Decoded* msd_of(const Event& event);

/// What the events of one end say about its call.
struct Progress {
  bool ok = false;             ///< as in CallEnded
  bool clearing_down = false;  ///< an IVS leaves as soon as it has understood, before the whole clear-down is sent

  void follow(const Happening& what);
};

/// "clear_down"
std::string_view name(Ending ending);

}  // namespace ecall::lab::live
