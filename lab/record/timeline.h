// The record of a call, whether it was simulated, live or recorded: its modem signals, its SIP and NAS messages, and
// its MSDs by any carrier. The terminal, JSON, reports and findings all come from it.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "ecall/modem/events.h"
#include "ecall/msd/codec.h"

namespace ecall::lab {

/// The channels of a simulated call: what the PSAP hears, and what the IVS hears. A recording may have any order.
inline constexpr int uplink_channel = 0;
inline constexpr int downlink_channel = 1;

/// A control message, or the sync frame of an MSD.
struct Signal {
  modem::Samples start{};
  int channel = 0;
  std::optional<modem::ControlMessage> control{};  ///< empty for a sync frame
  modem::Mode mode = modem::Mode::fast;            ///< of a sync frame

  bool from_ivs() const { return !control || control->type == modem::ControlType::send; }
  std::string_view type() const { return control ? name(control->type) : "SYNC"; }
};

enum class Via : std::uint8_t { in_band, invite, info };

std::string_view name(Via via);

/// A payload whose CRC was good or that came in SIP, and what it says.
struct Message {
  Message(int heard_on, const modem::MsdReceived& received);
  Message(Via carrier, modem::Samples at, std::span<const std::uint8_t> sent);

  int channel = uplink_channel;
  modem::MsdReceived reception;         ///< of one in SIP, only the bytes and the times
  std::optional<msd::Decoded> content;  ///< empty when the bytes are no MSD
  std::string error;                    ///< why they are none
  Via via = Via::in_band;
  std::vector<std::uint8_t> bytes{};  ///< as they came, which only the modem pads
};

/// A transmission that gave no payload.
struct Failure {
  int channel = 0;
  modem::ReceptionFailed reception;
};

/// How loud a channel gets, which explains a recording with no modem signal.
struct Loudness {
  int peak = 0;
  std::int64_t clipped_samples = 0;
  int channel = 0;

  void add(std::span<const std::int16_t> samples);
};

/// The signals of one channel, heard again on another. They are left out of the record there.
struct Leak {
  int from_channel = 0;
  int to_channel = 0;
  double level_db = 0;  ///< against the original
  modem::Samples delay{};
};

/// It hid the modem's signal, and was filtered out.
struct SteadyTone {
  int channel = 0;
  double hz = 0;
  double level_db = 0;  ///< against all else on the channel
};

/// A message of SIP or NAS, or a step of the radio.
struct Signalling {
  enum class Protocol : std::uint8_t { radio, nas, sip };

  modem::Samples at{};
  bool uplink = true;
  Protocol protocol = Protocol::sip;
  std::string name;                   ///< "ATTACH REQUEST", "200 (INVITE)"
  std::string detail{};               ///< the few fields that tell what it is for
  std::vector<std::uint8_t> bytes{};  ///< of a NAS message, without its security header
  bool repeat = false;                ///< sent again, or seen on another hop
};

enum class Side : std::uint8_t { ivs, psap };

/// Whether something is good or bad news, which a page or a terminal shows as a colour.
enum class Tone : std::uint8_t { plain, good, warning, bad };

struct Words {
  std::string text;  ///< "START", "speech open"
  Tone tone = Tone::plain;
};

/// What a live end says of its own doings.
struct Remark {
  modem::Samples at{};
  Side side = Side::ivs;
  Words words;
};

/// A stretch of a unit's life on a network.
struct Chapter {
  enum class Kind : std::uint8_t { power_on, call, msd, clearing, standby, detach };

  Kind kind = Kind::power_on;
  modem::Samples at{};
  std::string title;
  std::size_t messages = 0;  ///< how many of the signalling it has, after those of the chapters before
};

using RecordEntry = std::variant<Signal, Message, Failure, Remark, Signalling>;

/// Each list is in order of time, then of channel.
struct Timeline {
  modem::Samples duration{};
  std::vector<Signal> signals;
  std::vector<Signal> guesses;  ///< control messages whose preamble was there, and whose codeword was unclear
  std::vector<Message> messages;
  std::vector<Failure> failures;
  std::vector<Loudness> loudness;  ///< for each channel, if the audio was analysed
  std::vector<Signalling> signalling{};
  std::vector<Remark> remarks{};
  std::vector<Chapter> chapters{};  ///< in a simulated story, the modem's times count from the call's connection
  std::vector<Leak> leaks{};
  std::optional<std::chrono::sys_time<std::chrono::milliseconds>> began{};  ///< time 0, by the clock of a capture
  std::vector<SteadyTone> tones{};

  /// Keeps what a receiver heard. An end's reports of its own doings are dropped.
  void add(int channel, modem::Events events);
  void add(RecordEntry entry);

  /// Takes over all of another record on the same clock, but for its chapters.
  void merge(Timeline other);

  bool has_modem_signal() const;
  std::span<const Signalling> signalling_of(const Chapter& chapter) const;
};

/// The same control message several times in a row.
struct Burst {
  Signal first;
  int count = 1;
};

/// Joins the repeats of each channel and direction, across a few lost messages. The bursts are in order of time.
std::vector<Burst> fold_repeats(const std::vector<Signal>& signals);

/// The same for the two channels of a call that is still going on.
class RepeatFilter {
 public:
  bool is_repeat(const Signal& signal);

 private:
  std::array<Signal, 2> latest_{};
};

}  // namespace ecall::lab
