#include "ecall/radio/broadcast.h"

#include <numbers>

namespace ecall::radio {
namespace {

Signal burst_in(std::int64_t slot, int code, base::Random& random) {
  constexpr std::int64_t slots = 8 * multiframe_frames;
  slot = (slot % slots + slots) % slots;
  if (slot % 8 != 0) return psk8_burst(code, random);
  if (has_sync_burst(slot / 8)) return gmsk_symbols(sync_burst(random));
  if (has_sync_burst(slot / 8 + 1) && slot / 8 + 1 < multiframe_frames) return gmsk_symbols(Bits(burst_symbols));
  return gmsk_symbols(normal_burst(random_bits(2 * half_payload, random), code));
}

}  // namespace

Signal Broadcast::listen(double time, int symbols, std::uint64_t seed) const {
  constexpr double thermal_dbm_per_hz = -174;
  const double noise_dbm =
      thermal_dbm_per_hz + noise_figure_db + 10 * std::log10(broadcast_samples_per_symbol / symbol_s);
  const auto noise = static_cast<float>(std::pow(10, (noise_dbm - level_dbm) / 20));
  base::Random random(base::Random(seed).bits() + static_cast<std::uint64_t>(std::llround(time)));
  Signal heard(static_cast<std::size_t>(symbols * broadcast_samples_per_symbol));
  for (Sample& sample : heard) sample = noise * random_sample(random);

  for (auto slot = std::llround(std::floor((time - start) / slot_symbols));; ++slot) {
    const double begins = start + static_cast<double>(slot) * slot_symbols;
    if (begins >= time + symbols) return heard;
    std::vector<Ray> rays(1);
    if (fading) {
      const UrbanRays faded = fading->at(begins);
      rays.assign(faded.begin(), faded.end());
    }
    const Sample phase = std::polar(1.0F, static_cast<float>(2 * std::numbers::pi * random.uniform()));
    for (Ray& ray : rays) ray.gain = times(ray.gain, phase);
    add_symbols(burst_in(slot, bsic % 8, random), rays, begins - time, broadcast_samples_per_symbol, heard);
  }
}

}  // namespace ecall::radio
