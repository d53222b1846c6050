#include "ecall/modem/rx/message_detector.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "ecall/modem/rx/codeword_reader.h"

namespace ecall::modem {
namespace {

/// MSD data resembles a codeword more than noise does. This is nearly five of its standard deviations.
constexpr float certain_codeword_score = 7.5F;

/// The share of the signal's power that lies at the tone of `mode`. Lost frames break the phase, so it is measured in
/// blocks, each with whole cycles of both tones.
float tone_share(std::span<const float> signal, Mode mode) {
  constexpr std::size_t block = 80;
  const auto turn = std::polar(1.0F, 2 * std::numbers::pi_v<float> * static_cast<float>(tone_hz(mode)) / sample_rate);
  float tone = 0;
  float total = 1;
  for (std::size_t start = 0; start + block <= signal.size(); start += block) {
    std::complex<float> sum;
    for (const float sample : signal.subspan(start, block)) {
      sum = sum * turn + sample;
      total += sample * sample;
    }
    tone += 2 * std::norm(sum) / block;
  }
  return tone / total;
}

}  // namespace

bool on_control_grid(Samples distance, Samples tolerance) {
  constexpr Samples period{control_samples};
  const auto periods = (distance + period / 2) / period;
  return periods >= 1 && std::chrono::abs(distance - periods * period) <= tolerance;
}

MessageDetector::Found MessageDetector::process(FrameIn frame) {
  picker_.add(correlator_.process(frame));
  Found found;
  const std::int64_t latest_start = correlator_.levelled().end() - control_samples - codeword_lookahead;
  while (const auto preamble = picker_.take(latest_start)) classify(*preamble, found);
  return found;
}

void MessageDetector::classify(const Preamble& preamble, Found& found) {
  constexpr Samples longest_pause{4 * control_samples};
  const Samples start{preamble.start};
  const Samples since_control = last_control_ ? start - *last_control_ : longest_pause;
  const bool expected = since_control < longest_pause && on_control_grid(since_control, grid_tolerance);
  const std::optional<Mode> mode = tone_mode(preamble);
  if (!preamble.whole && !expected && !mode) return;

  const CodewordReading reading = read_codewords(correlator_.levelled(), preamble);
  if (reading.score < certain_codeword_score) {
    const bool offset = has_offset(preamble);
    // On a channel with both directions, the other one's data can follow a control preamble.
    const bool certain_msd = preamble.whole && mode && data_follows(preamble) && !(expected && offset);
    if (preamble.whole || mode) offer_sync_frame(preamble, mode.value_or(Mode::fast), certain_msd, found);
    const bool first_of_run = offset && mode == Mode::fast && since_control >= Samples{control_samples};
    if (certain_msd || !(expected || first_of_run)) return;
  }

  if (found.message_count == found.messages.size()) return;
  const bool inverted = (preamble.score < 0) != (reading.message.type == ControlType::hlack);
  found.messages[found.message_count++] = {start, reading.message, reading.clear, inverted};
  last_control_ = start;
}

/// Two sync frames cannot overlap, so the weaker of two is an echo.
void MessageDetector::offer_sync_frame(const Preamble& preamble, Mode mode, bool certain, Found& found) {
  if (std::abs(preamble.start - last_sync_.start) < sync_samples &&
      std::abs(preamble.score) < std::abs(last_sync_.score))
    return;
  last_sync_ = preamble;
  found.sync_frame = {{Samples{preamble.start}, mode, preamble.score < 0}, certain};
}

/// Without its DC, the offset of a control preamble is a comb of equal pulses, a third as high as the signed ones.
bool MessageDetector::has_offset(const Preamble& preamble) const {
  const float* pulse = correlator_.levelled().at(preamble.start + first_pulse);
  const float height = preamble.score / std::sqrt(float{preamble_pulses});
  float comb = 0;
  for (std::size_t n = 0; n < preamble_signs.size(); ++n) comb += pulse[n * pulse_spacing] - height * preamble_signs[n];
  const float score = std::abs(comb) / std::sqrt(float{preamble_pulses});
  return score > std::max(3.5F, 0.2F * std::abs(preamble.score));
}

std::optional<Mode> MessageDetector::tone_mode(const Preamble& preamble) const {
  constexpr float least_share = 0.2F;
  const auto tone = correlator_.levelled().from(preamble.start + 16, tone_samples - 16);
  // Robust comes first, since the 500 Hz of a control message may overlap it.
  for (const Mode mode : {Mode::robust, Mode::fast}) {
    if (tone_share(tone, mode) >= least_share) return mode;
  }
  return std::nullopt;
}

/// Data fills the three frames beside a link-layer codeword, which a control message leaves mute.
bool MessageDetector::data_follows(const Preamble& preamble) const {
  constexpr float least_share = 0.15F;
  const float preamble_power = correlator_.power(preamble.start + first_pulse + frame_samples, 8 * frame_samples);
  const auto loud = std::ranges::count_if(std::array{14, 15, 19}, [&](int frame) {
    return correlator_.power(preamble.start + frame * frame_samples + 32, 128) > least_share * preamble_power;
  });
  return loud >= 2;
}

}  // namespace ecall::modem
