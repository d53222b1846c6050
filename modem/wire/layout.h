// Where everything lies in the signals of TS 26.267. Positions are samples from the start of a message's tone.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

#include "ecall/modem/types.h"

namespace ecall::modem {

// The sync frame: a tone, then a preamble of single-sample pulses.

inline constexpr int tone_samples = 512;
inline constexpr int sync_samples = 2080;
inline constexpr int sync_amplitude = 20000;
inline constexpr int preamble_pulses = 69;
inline constexpr int pulse_spacing = 22;
inline constexpr int first_pulse = tone_samples + 71;

/// Five overlapping copies of a 15-chip sequence, the outer two negated.
inline constexpr auto preamble_signs = [] {
  constexpr std::string_view chips = "++++-+-++--+---";
  constexpr std::array<std::size_t, 5> copy_starts{0, 12, 27, 42, 54};
  std::array<float, preamble_pulses> signs{};
  for (const std::size_t start : copy_starts) {
    const bool negated = start == copy_starts.front() || start == copy_starts.back();
    for (std::size_t i = 0; i < chips.size(); ++i) signs[start + i] = (chips[i] == '+') != negated ? 1 : -1;
  }
  return signs;
}();

/// A sync fragment is silence, then the end of the preamble.
inline constexpr int fragment_samples = 640;
inline constexpr int fragment_silence = 64;
inline constexpr int fragment_pulses = (fragment_samples - fragment_silence - 1) / pulse_spacing + 1;

constexpr int tone_hz(Mode mode) { return mode == Mode::fast ? 500 : 800; }

// Data and codewords: one pulse in each slot, wrapping at the slot's end.

inline constexpr std::array<int, 13> pulse_shape{40,   -200,  560,  -991, -1400, 7636, 15000,
                                                 7636, -1400, -991, 560,  -200,  40};
inline constexpr int pulse_peak = 15000;

/// A set of `count` symbols: the first half are positive pulses, and the second half mirror them, negated.
struct Alphabet {
  int count;
  int slot;
  int first_start;
  int step;

  constexpr int place(int symbol) const { return std::min(symbol, count - 1 - symbol); }
  constexpr int sign(int symbol) const { return symbol < count / 2 ? 1 : -1; }

  /// Sample `n` of the slot that carries `symbol`.
  constexpr int sample(int symbol, int n) const {
    const auto tap = static_cast<std::size_t>((n + slot - first_start - step * place(symbol)) % slot);
    return tap < pulse_shape.size() ? sign(symbol) * pulse_shape[tap] : 0;
  }
};

inline constexpr int symbol_values = 8;
inline constexpr int symbol_bits = 3;

constexpr Alphabet data_alphabet(Mode mode) {
  return mode == Mode::fast ? Alphabet{symbol_values, 16, 3, 4} : Alphabet{symbol_values, 32, 5, 8};
}

// An MSD transmission: the sync frame, then versions of three fields. A sync fragment follows each field.

inline constexpr int fields_per_version = 3;
inline constexpr int version_symbols = 460;

struct Field {
  std::int64_t start;  ///< of its first symbol
  std::int64_t end;    ///< of its last symbol, and the start of its fragment
  int first_symbol;    ///< counted through all versions
  int symbols;

  constexpr std::int64_t fragment_end() const { return end + fragment_samples; }
};

constexpr int version_samples(Mode mode) { return (mode == Mode::fast ? 66 : 116) * frame_samples; }

/// Field `number` of a transmission, counted through all versions.
constexpr Field field_at(Mode mode, int number) {
  constexpr int short_field = 150;
  const int slot = data_alphabet(mode).slot;
  const int pause = (mode == Mode::fast ? 2 : 4) * frame_samples;
  const int version = number / fields_per_version;
  const int index = number % fields_per_version;
  const int symbols = index == fields_per_version - 1 ? version_symbols - 2 * short_field : short_field;
  const std::int64_t start = sync_samples + std::int64_t{version} * version_samples(mode) + frame_samples +
                             index * (short_field * slot + fragment_samples + pause);
  return {start, start + symbols * slot, version * version_symbols + index * short_field, symbols};
}

// Control messages: a sync frame, then one codeword, or two for a higher-layer ACK.

inline constexpr int control_samples = 20 * frame_samples;
inline constexpr int codeword_slots = 15;
inline constexpr Alphabet codeword_alphabet{16, 32, 0, 4};
inline constexpr int codeword_samples = codeword_slots * codeword_alphabet.slot;
inline constexpr int link_codeword_start = 16 * frame_samples;
inline constexpr int hlack_codewords_start = 14 * frame_samples;

/// In the order of ControlType.
inline constexpr std::array<std::uint64_t, 4> codewords{0xA72F29841FAB376, 0x4C41FD66ED27179, 0x97A8C41FAB37693,
                                                        0xDBE9397946107EA};

constexpr int codeword_sample(std::size_t codeword, int n) {
  const int later_slots = codeword_slots - 1 - n / codeword_alphabet.slot;
  return codeword_alphabet.sample(static_cast<int>((codewords[codeword] >> (4 * later_slots)) & 0xFU),
                                  n % codeword_alphabet.slot);
}

}  // namespace ecall::modem
