// What was heard in a call, whether it was simulated or recorded.
#pragma once

#include <array>
#include <optional>
#include <string>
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

/// A payload whose CRC was good, and what it says.
struct Message {
  Message(int heard_on, const modem::MsdReceived& received);

  int channel;
  modem::MsdReceived reception;
  std::optional<msd::Decoded> content;  ///< empty when the bytes are no MSD
  std::string error;                    ///< why they are none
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

  void add(std::span<const std::int16_t> samples);
};

/// Each list is in order of time, then of channel.
struct Timeline {
  modem::Samples duration{};
  std::vector<Signal> signals;
  std::vector<Signal> guesses;  ///< control messages whose preamble was there, and whose codeword was unclear
  std::vector<Message> messages;
  std::vector<Failure> failures;
  std::vector<Loudness> loudness;  ///< for each channel, if the audio was analysed

  /// Keeps what a receiver heard. An end's reports of its own doings are dropped.
  void add(int channel, modem::Events events);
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
