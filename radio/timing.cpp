#include "ecall/radio/timing.h"

#include <algorithm>

#include "ecall/radio/broadcast.h"

namespace ecall::radio {
namespace {

constexpr int search_symbols = 9;
constexpr int window_symbols = 280;  // to past the second training sequence

/// What is known of two bursts, and what was heard of them in each frame.
class Correlator {
 public:
  Correlator(const Antenna& antenna, int bsic, double multiframe)
      : sync_(gmsk_symbols(sync_training_bits(), sync_training_start)), psk8_(psk8_training(bsic % 8)) {
    constexpr int multiframes = 3;
    for (int frame = 0; frame < multiframes * multiframe_frames; ++frame) {
      if (has_sync_burst(frame % multiframe_frames))
        heard_.push_back(antenna(multiframe + frame * frame_symbols, window_symbols));
    }
  }

  /// As a share of the power heard: about 0.01 for noise alone.
  double fit(double lateness) const {
    double fitted = 0;
    double total = 0;
    add(sync_, sync_training_start + lateness, fitted, total);
    add(psk8_, slot_symbols + training_start + lateness, fitted, total);
    return fitted / total;
  }

 private:
  /// The pulses at either end overlap those of unknown data, and are left out.
  void add(const Signal& symbols, double start, double& fitted, double& total) const {
    const auto first = static_cast<std::size_t>(std::ceil((start + 1) * broadcast_samples_per_symbol));
    Signal known((symbols.size() - 3) * broadcast_samples_per_symbol);
    add_symbols(symbols, std::array{Ray{}}, start - static_cast<double>(first) / broadcast_samples_per_symbol,
                broadcast_samples_per_symbol, known);
    const auto energy_of = [](std::span<const Sample> samples) {
      double energy = 0;
      for (const Sample sample : samples) energy += times(sample, std::conj(sample)).real();
      return energy;
    };
    const double known_energy = energy_of(known);
    for (const Signal& frame : heard_) {
      Sample sum = 0;
      for (std::size_t n = 0; n < known.size(); ++n) sum += times(frame[first + n], std::conj(known[n]));
      fitted += times(sum, std::conj(sum)).real() / known_energy;
      total += energy_of(frame) * static_cast<double>(known.size()) / static_cast<double>(frame.size());
    }
  }

  Signal sync_;
  Signal psk8_;
  std::vector<Signal> heard_;
};

}  // namespace

std::optional<double> measure_start(const Antenna& antenna, int bsic, double guess, double from) {
  constexpr double period = multiframe_frames * frame_symbols;
  constexpr double least_fit = 0.03;
  const Correlator correlator(antenna, bsic, guess + std::ceil((from - guess) / period) * period);
  double best = 0;
  double best_fit = 0;
  for (int lateness = -search_symbols; lateness <= search_symbols; ++lateness) {
    if (const double fit = correlator.fit(lateness); fit > best_fit) best = lateness, best_fit = fit;
  }
  if (best_fit < least_fit) return std::nullopt;
  // To the top of a parabola through three points, again and again.
  for (const double step : {0.5, 0.5, 0.25}) {
    const double before = correlator.fit(best - step);
    const double after = correlator.fit(best + step);
    const double bend = 2 * correlator.fit(best) - before - after;
    if (bend > 0) best += std::clamp((after - before) / (2 * bend), -1.0, 1.0) * step;
  }
  return guess + best;
}

}  // namespace ecall::radio
