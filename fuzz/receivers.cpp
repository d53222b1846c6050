// Both modem ends on arbitrary audio. Random samples never get past the search for a preamble, so the input is a list
// of pieces, each of four bytes: what to play, from where, for how long, and how loud.
#include <algorithm>
#include <cmath>

#include "ecall/modem/ivs.h"
#include "ecall/modem/psap.h"
#include "ecall/modem/signals.h"
#include "target.h"

namespace ecall::fuzz {
namespace {

using Audio = std::vector<std::int16_t>;

constexpr std::size_t longest_audio = 6 * modem::sample_rate;
constexpr std::size_t piece_step = 97;  // no divisor of a frame or a symbol
constexpr modem::Payload sent_payload{3, 1, 4, 1, 5, 9, 2, 6};

const std::vector<Audio>& modem_signals() {
  using modem::ControlType;
  static const std::vector<Audio> signals{
      modem::msd_signal(sent_payload, modem::Mode::fast), modem::msd_signal(sent_payload, modem::Mode::robust),
      modem::control_signal({ControlType::start}),        modem::control_signal({ControlType::nack}),
      modem::control_signal({ControlType::ack}),          modem::control_signal({ControlType::send}),
      modem::control_signal({ControlType::hlack, 5})};
  return signals;
}

/// Plays a modem signal, or else up to 256 samples from the input, in a loop.
void add_piece(Input& input, Audio& audio) {
  const std::size_t kind = take_byte(input) % (modem_signals().size() + 1);
  const std::size_t from = take_byte(input);
  const std::size_t length = take_byte(input) * piece_step;
  const int gain = take_byte(input) - 128;
  Audio own;
  while (kind == modem_signals().size() && own.size() <= from) {
    const int high = take_byte(input);
    own.push_back(static_cast<std::int16_t>(high << 8 | take_byte(input)));
  }
  const Audio& source = own.empty() ? modem_signals()[kind] : own;
  for (std::size_t index = 0; index < length; ++index) {
    const int value = source[(from * piece_step + index) % source.size()] * gain * std::abs(gain) / 1024;
    audio.push_back(static_cast<std::int16_t>(std::clamp(value, -32768, 32767)));
  }
}

void check_events(modem::Events events) {
  for (const modem::Event& event : events) {
    if (const auto* received = std::get_if<modem::MsdReceived>(&event)) {
      require(received->bytes == sent_payload, "no MSD is received but the one sent");
      require(std::isfinite(received->bit_error_rate), "the bit error rate is a number");
    }
    if (const auto* failed = std::get_if<modem::ReceptionFailed>(&event)) {
      require(std::isfinite(failed->information), "the information gathered is a number");
    }
  }
}

void run_receivers(Input input) {
  Audio audio;
  while (!input.empty() && audio.size() < longest_audio) add_piece(input, audio);
  modem::Ivs ivs(sent_payload);
  modem::Psap psap;
  psap.request_msd();
  modem::Frame sent{};
  for (std::span rest(audio); rest.size() >= sent.size(); rest = rest.subspan(sent.size())) {
    check_events(ivs.process(rest.first<modem::frame_samples>(), sent));
    check_events(psap.process(rest.first<modem::frame_samples>(), sent));
  }
}

Seeds receivers_seeds() {
  Seeds seeds{{7, 1, 20, 160, 0x7F, 0xFF, 0x80, 0x00}, {0, 0, 40, 160, 7, 0, 10, 160, 0, 0, 0, 50, 150, 96}};
  for (std::uint8_t kind = 0; kind < 7; ++kind) seeds.push_back({kind, 0, 150, 160});
  return seeds;
}

}  // namespace

Target receivers_target() { return {"receivers", run_receivers, receivers_seeds}; }

}  // namespace ecall::fuzz
