#include "ecall/audio/resampler.h"

#include <soxr.h>

#include <string>

#include "ecall/audio/format.h"

namespace ecall::audio {
namespace {

void check_soxr(soxr_error_t error) {
  if (error != nullptr) throw AudioError(std::string("cannot resample: ") + error);
}

}  // namespace

void Resampler::Delete::operator()(soxr* filter) const { soxr_delete(filter); }

Resampler::Resampler(int from_rate, int to_rate, int channels, Use use)
    : channels_(static_cast<std::size_t>(channels)) {
  if (from_rate == to_rate) return;
  soxr_quality_spec_t quality = soxr_quality_spec(use == Use::live ? SOXR_MQ : SOXR_HQ, 0);
  soxr_runtime_spec_t runtime = soxr_runtime_spec(1);
  if (use == Use::live) {
    quality.passband_end = 0.86;
    runtime.log2_min_dft_size = runtime.log2_large_dft_size = 8;
  }
  soxr_error_t error = nullptr;
  filter_.reset(soxr_create(from_rate, to_rate, static_cast<unsigned>(channels), &error, nullptr, &quality, &runtime));
  check_soxr(error);
}

void Resampler::process(std::span<const float> in, std::vector<float>& out) {
  if (!filter_) {
    out.insert(out.end(), in.begin(), in.end());
  } else if (!in.empty()) {
    filter(in.data(), in.size() / channels_, out);
  }
}

void Resampler::flush(std::vector<float>& out) {
  if (filter_) filter(nullptr, 0, out);
}

void Resampler::filter(const float* in, std::size_t length, std::vector<float>& out) {
  constexpr std::size_t room = 2048;
  std::size_t made = 0;
  do {
    const std::size_t before = out.size();
    out.resize(before + room * channels_);
    std::size_t taken = 0;
    check_soxr(soxr_process(filter_.get(), in, length, &taken, &out[before], room, &made));
    out.resize(before + made * channels_);
    if (in != nullptr) in += taken * channels_;
    length -= taken;
  } while (length > 0 || made == room);
}

}  // namespace ecall::audio
