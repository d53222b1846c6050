#include "ecall/radio/fading.h"

#include <numbers>

namespace ecall::radio {
namespace {

/// With each ray's RMS gain.
const UrbanRays& urban_profile() {
  static const UrbanRays profile = [] {
    constexpr std::array delays_us{0.0, 0.2, 0.4, 0.6, 0.8, 1.2, 1.4, 1.8, 2.4, 3.0, 3.2, 5.0};
    constexpr std::array powers_db{-4, -3, 0, -2, -3, -5, -7, -5, -6, -9, -11, -10};
    double total = 0;
    for (const int power : powers_db) total += std::pow(10, power / 10.0);
    UrbanRays rays;
    for (std::size_t n = 0; n < rays.size(); ++n)
      rays[n] = {delays_us[n] * 1e-6 / symbol_s,
                 static_cast<float>(std::sqrt(std::pow(10, powers_db[n] / 10.0) / total))};
    return rays;
  }();
  return profile;
}

}  // namespace

UrbanRays hop(base::Random& random) {
  UrbanRays rays = urban_profile();
  for (Ray& ray : rays) ray.gain = random_sample(random) * ray.gain.real();
  return rays;
}

/// Clarke's model: waves from all round, one from each sector of a half circle.
Fading::Fading(double speed_kmh, base::Random random) {
  using std::numbers::pi;
  constexpr double wavelength_m = 1.0 / 3;
  const double fastest = 2 * pi * speed_kmh / 3.6 / wavelength_m * symbol_s;
  for (auto& waves : waves_) {
    for (double sector = 0; Wave & wave : waves) {
      const double angle = pi * (sector++ + random.uniform()) / static_cast<double>(waves.size());
      wave = {fastest * std::cos(angle), 2 * pi * random.uniform()};
    }
  }
}

UrbanRays Fading::at(double time) const {
  UrbanRays rays = urban_profile();
  for (std::size_t n = 0; n < rays.size(); ++n) {
    std::complex<double> sum = 0;
    for (const auto& [turn, phase] : waves_[n]) sum += std::polar(1.0, turn * time + phase);
    rays[n].gain = Sample(sum / std::sqrt(static_cast<double>(waves_[n].size()))) * rays[n].gain.real();
  }
  return rays;
}

}  // namespace ecall::radio
