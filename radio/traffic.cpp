#include "ecall/radio/traffic.h"

#include "ecall/radio/fading.h"

namespace ecall::radio {

SoftPayload send_burst(std::span<const std::uint8_t> payload, const Conditions& conditions, base::Random& random) {
  constexpr int code = 5;
  const auto amplitude = [](double below_db) { return static_cast<float>(std::pow(10, -below_db / 20)); };
  HeardBurst heard{};
  add_symbols(gmsk_symbols(random_bits(heard.size() + burst_margin, random)), hop(random), random.uniform() - 4, 1,
              heard);
  const float interference = amplitude(conditions.carrier_to_interference_db);
  const float noise = amplitude(conditions.carrier_to_noise_db);
  for (Sample& sample : heard) sample = interference * sample + noise * random_sample(random);
  add_symbols(gmsk_symbols(normal_burst(payload, code)), hop(random), burst_margin, 1, heard);
  return equalise(heard, code);
}

}  // namespace ecall::radio
