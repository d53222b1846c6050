#include "ecall/modem/rx/payload_decoder.h"

#include <algorithm>
#include <utility>

#include "ecall/modem/rx/padding.h"

namespace ecall::modem {
namespace {

constexpr float bits_needed = block_bits;

/// Whether the information that bears on the bytes before `padding` could suffice. Of the padding's own bits, only
/// the second parity stream helps, since the interleaver spreads it over the block.
bool could_suffice(const Combiner& combiner, std::size_t padding) {
  constexpr float margin = 0.97F;  // the demodulator's estimate can be low
  const float unknown = static_cast<float>(8 * padding + crc_bits) / bits_needed;
  const auto useful = [&](int first, float second_parity_share) {
    return combiner.information_of_alternate_versions(first) * (unknown + (1 - unknown) * second_parity_share);
  };
  return useful(0, 114.0F / 1380) + useful(1, 0.5F) >= margin * unknown * bits_needed;
}

}  // namespace

void PayloadDecoder::reset(bool version_known) {
  turbo_.reset();
  last_checked_ = {};
  checks_ = 0;
  version_known_ = version_known;
  first_version_ = version_known ? 0 : version_count - 1;
  padding_assumed_ = false;
}

std::optional<Payload> PayloadDecoder::attempt(Combiner& combiner) {
  constexpr int most_attempts_on_same_symbols = 4;
  if (attempts_on_same_symbols_ == most_attempts_on_same_symbols) return std::nullopt;
  ++attempts_on_same_symbols_;
  return version_known_ ? attempt_known_version(combiner) : attempt_next_versions(combiner);
}

void PayloadDecoder::restart(Combiner& combiner) {
  turbo_.reset();
  combiner.restart(first_version_);
}

std::optional<Payload> PayloadDecoder::attempt_known_version(Combiner& combiner) {
  constexpr float least_for_padding = 0.6F * bits_needed;
  constexpr int version_passes = 20;
  if (combiner.information() < least_for_padding) return std::nullopt;

  // A padded MSD has decoded long before an arbitrary one could, so by then the guess is more likely to be in the way.
  const bool early = combiner.information() < bits_needed;
  if (!early && std::exchange(padding_assumed_, false)) restart(combiner);
  combiner.combine(channel_);
  combiner.refine(turbo_.extrinsic(), channel_);
  const std::size_t padding = early ? find_padding(channel_) : payload_bytes;
  if (!could_suffice(combiner, padding)) return std::nullopt;

  assume_padding(padding, channel_);
  padding_assumed_ = padding_assumed_ || padding < payload_bytes;
  return iterate(combiner, std::max(2, version_passes / combiner.versions()));
}

std::optional<Payload> PayloadDecoder::attempt_next_versions(Combiner& combiner) {
  constexpr int guesses_per_frame = 2;
  constexpr int iterations = 12;
  if (combiner.information() < bits_needed) return std::nullopt;
  for (int guess = 0; guess < guesses_per_frame; ++guess) {
    first_version_ = (first_version_ + 1) % version_count;
    restart(combiner);
    combiner.combine(channel_);
    combiner.refine(turbo_.extrinsic(), channel_);
    if (const auto payload = iterate(combiner, iterations)) return payload;
  }
  return std::nullopt;
}

std::optional<Payload> PayloadDecoder::iterate(Combiner& combiner, int iterations) {
  for (int done = 0; done < iterations; ++done) {
    if (done > 0) combiner.refine(turbo_.extrinsic(), channel_);
    turbo_.iterate(channel_);
    if (const auto payload = check(crc_checks_per_version * combiner.versions())) return payload;
  }
  return std::nullopt;
}

/// Spends a CRC check only on a new block of which the decoder is nearly sure.
std::optional<Payload> PayloadDecoder::check(int checks_allowed) {
  constexpr float sure_ratio = 20;
  constexpr int most_unsure_bits = 12;
  const SoftBits& extrinsic = turbo_.extrinsic();
  int unsure = 0;
  for (std::size_t n = 0; n < stream_bits; ++n) {
    const float verdict = channel_[n] * extrinsic[n];
    unsure += static_cast<int>(verdict < sure_ratio) & static_cast<int>(verdict > 1 / sure_ratio);
  }
  if (unsure > most_unsure_bits || checks_ >= checks_allowed) return std::nullopt;

  Block block{};
  for (std::size_t n = 0; n < block_bits; ++n)
    block[n] = channel_[step_position(n)] * extrinsic[step_position(n)] > 1 ? 1 : 0;
  if (std::exchange(last_checked_, block) == block) return std::nullopt;
  ++checks_;
  const Payload payload = payload_of(block);
  return to_block(payload) == block ? std::optional(payload) : std::nullopt;
}

}  // namespace ecall::modem
