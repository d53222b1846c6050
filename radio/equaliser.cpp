#include "ecall/radio/equaliser.h"

#include <algorithm>

namespace ecall::radio {
namespace {

constexpr std::size_t taps = 5;
constexpr std::size_t branches = 1U << taps;  // bit n of a branch is the symbol n before this one
constexpr std::size_t states = branches / 2;
constexpr float impossible = 1e20F;

using Costs = std::array<float, states>;

float power_of(Sample sample) { return sample.real() * sample.real() + sample.imag() * sample.imag(); }

struct Estimate {
  std::size_t first = 0;  ///< the sample in which symbol 0 first counts
  std::array<Sample, branches> expected{};
  float noise = 0;
};

/// The middle 16 symbols of a training sequence do not correlate with it at shifts of up to 5.
Estimate estimate(const HeardBurst& heard, const Bits& training) {
  constexpr std::size_t skirt = 5;
  constexpr std::size_t core = 16;
  constexpr std::size_t earliest = burst_margin - 2;
  std::array<Sample, taps + 1> response{};
  for (std::size_t lag = 0; lag < response.size(); ++lag) {
    for (std::size_t n = skirt; n < skirt + core; ++n)
      response[lag] += heard[earliest + lag + training_start + n] * ((training[n] == 0 ? 1.0F : -1.0F) / core);
  }
  const std::size_t shift = power_of(response.back()) > power_of(response.front()) ? 1 : 0;
  Estimate found{earliest + shift};
  for (std::size_t branch = 0; branch < branches; ++branch) {
    for (std::size_t tap = 0; tap < taps; ++tap)
      found.expected[branch] += (branch >> tap & 1U) == 0 ? response[shift + tap] : -response[shift + tap];
  }
  for (std::size_t n = 0, branch = 0; n < training.size(); ++n) {
    branch = (2 * branch + training[n]) % branches;
    if (n + 1 >= taps) found.noise += power_of(heard[found.first + training_start + n] - found.expected[branch]);
  }
  found.noise = std::max(found.noise / static_cast<float>(training.size() + 1 - 2 * taps), 1e-9F);
  return found;
}

}  // namespace

SoftPayload equalise(HeardBurst heard, int code) {
  // Turned back, GMSK's symbols are 1 and -1.
  for (std::size_t n = 0; n < heard.size(); ++n) {
    for (std::size_t turns = n % 4; turns > 0; --turns) heard[n] = {heard[n].imag(), -heard[n].real()};
  }
  const Estimate channel = estimate(heard, training_bits(code));
  constexpr std::uint8_t unknown = 2;
  Bits known = normal_burst(Bits(2 * half_payload, unknown), code);
  known.resize(burst_symbols + 1, unknown);

  std::vector<std::array<float, branches>> steps(known.size());
  std::vector<Costs> forward(known.size() + 1);
  for (std::size_t n = 0; n < known.size(); ++n) {
    for (std::size_t branch = 0; branch < branches; ++branch) {
      const bool allowed = known[n] == unknown || known[n] == branch % 2;
      steps[n][branch] = allowed ? power_of(heard[channel.first + n] - channel.expected[branch]) : impossible;
    }
    for (std::size_t state = 0; state < states; ++state) {
      forward[n + 1][state] = std::min(forward[n][state / 2] + steps[n][state],
                                       forward[n][(state + states) / 2] + steps[n][state + states]);
    }
  }

  SoftPayload soft{};
  auto next = soft.rbegin();
  Costs backward{};
  for (std::size_t n = known.size(); n-- > 0;) {
    if (n < burst_symbols && known[n] == unknown) {
      std::array best{impossible, impossible};
      for (std::size_t state = 0; state < states; ++state)
        best[state % 2] = std::min(best[state % 2], forward[n + 1][state] + backward[state]);
      *next++ = (best[1] - best[0]) / channel.noise;
    }
    const Costs later = backward;
    for (std::size_t state = 0; state < states; ++state) {
      backward[state] = std::min(steps[n][2 * state] + later[2 * state % states],
                                 steps[n][2 * state + 1] + later[(2 * state + 1) % states]);
    }
  }
  return soft;
}

}  // namespace ecall::radio
