#include "ecall/codecs/resampler.h"

#include <soxr.h>

#include <algorithm>
#include <stdexcept>
#include <string>

#include "ecall/base/pcm.h"
#include "ecall/codecs/backends.h"

namespace ecall::codecs {
namespace {

void check_soxr(soxr_error_t error) {
  if (error != nullptr) throw std::runtime_error(std::string("cannot resample: ") + error);
}

void append_saturated(std::span<const float> samples, std::vector<std::int16_t>& out) {
  std::ranges::transform(samples, extend(out, samples.size()).begin(), base::saturate);
}

}  // namespace

void Resampler::Delete::operator()(soxr* filter) const { soxr_delete(filter); }

Resampler::Resampler(double from_rate, double to_rate, Filter filter, int channels)
    : ratio_(from_rate / to_rate), channels_(static_cast<std::size_t>(channels)) {
  const bool trimmable = filter == Filter::trimmable;
  if (from_rate == to_rate && !trimmable) return;

  soxr_quality_spec_t quality =
      soxr_quality_spec(filter == Filter::prompt ? SOXR_MQ : SOXR_HQ, trimmable ? SOXR_VR : 0);
  soxr_runtime_spec_t runtime = soxr_runtime_spec(1);
  if (filter == Filter::prompt) {
    quality.passband_end = 0.86;  // a steeper filter doubles the block length
    runtime.log2_min_dft_size = runtime.log2_large_dft_size = 8;
  }
  const double highest_ratio = trimmable ? ratio_ * 1.002 : ratio_;
  soxr_error_t error = nullptr;
  filter_.reset(soxr_create(highest_ratio, 1, static_cast<unsigned>(channels), &error, nullptr, &quality, &runtime));
  check_soxr(error);
  if (trimmable) trim(0);
}

void Resampler::process(std::span<const float> in, std::vector<float>& out) {
  if (!filter_) {
    out.insert(out.end(), in.begin(), in.end());
  } else if (!in.empty()) {
    run(in.data(), in.size() / channels_, out);
  }
}

void Resampler::process(std::span<const std::int16_t> in, std::vector<std::int16_t>& out) {
  std::vector<float> made;
  process(std::vector<float>(in.begin(), in.end()), made);
  append_saturated(made, out);
}

void Resampler::flush(std::vector<float>& out) {
  if (filter_) run(nullptr, 0, out);
}

void Resampler::flush(std::vector<std::int16_t>& out) {
  std::vector<float> made;
  flush(made);
  append_saturated(made, out);
}

void Resampler::trim(double ppm) { check_soxr(soxr_set_io_ratio(filter_.get(), ratio_ / (1 + ppm * 1e-6), 0)); }

void Resampler::run(const float* in, std::size_t length, std::vector<float>& out) {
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

}  // namespace ecall::codecs
