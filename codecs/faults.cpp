// The faults of a line, which act on one sample at a time.
#include <array>
#include <numbers>

#include "ecall/base/pcm.h"
#include "ecall/codecs/path.h"
#include "ecall/codecs/stage.h"

namespace ecall::codecs {
namespace {

/// A stage that gives one sample for each, through a function that may keep state.
template <typename Function>
class SampleMap final : public Stage {
 public:
  SampleMap(Function function, std::size_t tail) : function_(function), tail_(tail) {}

  void process(AudioIn in, AudioBuffer& out) override {
    for (const double sample : in) out.push_back(base::saturate(function_(sample)));
  }

  void flush(AudioBuffer& out) override { process(AudioBuffer(tail_), out); }

 private:
  Function function_;
  std::size_t tail_;
};

template <typename Function>
StagePtr map_samples(Function function, std::size_t tail = 0) {
  return std::make_unique<SampleMap<Function>>(function, tail);
}

/// A second-order filter section, by the bilinear transform.
class Biquad {
 public:
  enum class Pass : std::uint8_t { low, high };

  Biquad(Pass pass, double corner_hz, double q) {
    const double k = std::tan(std::numbers::pi * corner_hz / path_rate);
    const double scale = 1 / (1 + k / q + k * k);
    b0_ = pass == Pass::low ? k * k * scale : scale;
    b1_ = pass == Pass::low ? 2 * b0_ : -2 * b0_;
    a1_ = 2 * (k * k - 1) * scale;
    a2_ = (1 - k / q + k * k) * scale;
  }

  double filter(double in) {
    // The offset keeps the state from decaying into denormal numbers, which are slow, during silence.
    const double out = b0_ * in + state1_ + 1e-20;
    state1_ = b1_ * in - a1_ * out + state2_;
    state2_ = b0_ * in - a2_ * out;
    return out;
  }

 private:
  double b0_ = 0, b1_ = 0, a1_ = 0, a2_ = 0;
  double state1_ = 0, state2_ = 0;
};

class Slip final : public Stage {
 public:
  Slip(std::int64_t count, std::int64_t at) : count_(count), at_(at) {}

  void process(AudioIn in, AudioBuffer& out) override {
    if (count_ > 0 && at_ == 0 && !inserted_) insert(out);
    for (const std::int16_t sample : in) {
      const bool dropped = position_ >= at_ && position_ < at_ - count_;
      if (!dropped) out.push_back(sample);
      if (++position_ == at_ && count_ > 0) insert(out);
    }
  }

  // Samples inserted at the start are a delay, and put the stream ahead for good.
  std::int64_t backlog(std::int64_t upstream) const override {
    return count_ < 0 || at_ == 0 ? upstream - count_ : upstream;
  }

 private:
  void insert(AudioBuffer& out) {
    out.resize(out.size() + static_cast<std::size_t>(count_));
    inserted_ = true;
  }

  std::int64_t count_;
  std::int64_t at_;
  std::int64_t position_ = 0;
  bool inserted_ = false;
};

}  // namespace

StagePtr make_gain(double factor) {
  return map_samples([factor](double sample) { return sample * factor; });
}

StagePtr make_noise(double rms, base::Random random) {
  return map_samples([rms, random](double sample) mutable { return sample + rms * random.gaussian(); });
}

StagePtr make_line_filter() {
  // A fourth-order Butterworth filter at each edge.
  constexpr double q1 = 0.54119610;
  constexpr double q2 = 1.30656296;
  constexpr std::size_t ringing = 80;
  std::array sections{Biquad(Biquad::Pass::high, 300, q1), Biquad(Biquad::Pass::high, 300, q2),
                      Biquad(Biquad::Pass::low, 3400, q1), Biquad(Biquad::Pass::low, 3400, q2)};
  const auto filter = [sections](double sample) mutable {
    for (auto& section : sections) sample = section.filter(sample);
    return sample;
  };
  return map_samples(filter, ringing);
}

/// Both are turned down as far as they need to be not to clip.
StagePtr make_tone(double hz, double level_db) {
  constexpr double modem_rms = 4600;
  constexpr double modem_peak = 20000;
  const double height = std::numbers::sqrt2 * modem_rms * std::pow(10, level_db / 20);
  const double gain = std::min(1.0, 32767 / (height + modem_peak));
  return map_samples([=, turn = 2 * std::numbers::pi * hz / path_rate, time = 0.0](double sample) mutable {
    return gain * (sample + height * std::sin(turn * time++));
  });
}

/// The reverberation is noise that begins 3 ms after the direct sound, and dies away by 60 dB. The power stays the
/// same.
StagePtr make_room(double direct_db, base::Random random) {
  constexpr std::size_t length = 300 * path_rate / 1000;
  constexpr std::size_t first_reflection = 3 * path_rate / 1000;
  std::array<float, length> response{};
  double energy = 0;
  for (std::size_t n = first_reflection; n < length; ++n) {
    response[n] = static_cast<float>(random.gaussian() * std::pow(1e-3, static_cast<double>(n) / length));
    energy += response[n] * response[n];
  }
  const double direct_share = 1 / (1 + std::pow(10, -direct_db / 10));
  for (float& gain : response) gain *= static_cast<float>(std::sqrt((1 - direct_share) / energy));
  response[0] = static_cast<float>(std::sqrt(direct_share));

  const auto reverberate = [response, coming = std::array<float, 2 * length>{},
                            now = std::size_t{0}](double sample) mutable {
    if (now == length) {
      std::fill(std::copy(coming.begin() + length, coming.end(), coming.begin()), coming.end(), 0.0F);
      now = 0;
    }
    for (std::size_t n = 0; n < length; ++n) coming[now + n] += static_cast<float>(sample) * response[n];
    return coming[now++];
  };
  return map_samples(reverberate, length);
}

StagePtr make_gap(std::int64_t length, std::int64_t at) {
  return map_samples([length, next = -at](double sample) mutable {
    const std::int64_t into_gap = next++;
    return into_gap >= 0 && into_gap < length ? 0.0 : sample;
  });
}

StagePtr make_slip(std::int64_t count, std::int64_t at) { return std::make_unique<Slip>(count, at); }

}  // namespace ecall::codecs
