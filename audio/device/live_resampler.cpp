#include "ecall/audio/device/live_resampler.h"

#include <soxr.h>

#include <string>

#include "ecall/audio/format.h"

namespace ecall::audio {
namespace {

void check_live_soxr(soxr_error_t error) {
  if (error != nullptr) throw AudioError(std::string("cannot resample for the sound card: ") + error);
}

}  // namespace

LiveResampler::LiveResampler(int from_rate, int to_rate)
    : ratio_(static_cast<double>(from_rate) / to_rate), filter_(nullptr, soxr_delete) {
  const soxr_quality_spec_t variable_rate = soxr_quality_spec(SOXR_HQ, SOXR_VR);
  const double highest_ratio = ratio_ * 1.002;
  soxr_error_t error = nullptr;
  filter_.reset(soxr_create(highest_ratio, 1, 1, &error, nullptr, &variable_rate, nullptr));
  check_live_soxr(error);
  trim(0);
}

std::span<const float> LiveResampler::process(std::span<const float> in) {
  constexpr std::size_t spare = 1024;
  out_.resize(static_cast<std::size_t>(static_cast<double>(in.size()) / ratio_) + spare);
  std::size_t made = 0;
  check_live_soxr(soxr_process(filter_.get(), in.data(), in.size(), nullptr, out_.data(), out_.size(), &made));
  return std::span(out_).first(made);
}

void LiveResampler::trim(double ppm) {
  check_live_soxr(soxr_set_io_ratio(filter_.get(), ratio_ / (1 + ppm * 1e-6), 0));
}

}  // namespace ecall::audio
