// A codec as a stage: encoder, bearer, decoder.
#include <utility>

#include "ecall/codecs/path.h"
#include "ecall/codecs/stage.h"

namespace ecall::codecs {
namespace {

/// Gilbert's model: the chance that a frame is lost depends on whether the one before it was.
class LossModel final : public Bearer {
 public:
  LossModel(FrameLoss loss, base::Random random)
      : random_(random), chance_(loss.share), after_good_(loss.share), after_lost_(loss.share) {
    if (loss.mean_burst > 0 && loss.share < 1) {
      after_lost_ = 1 - 1 / loss.mean_burst;
      after_good_ = loss.share / (1 - loss.share) / loss.mean_burst;
    }
  }

  std::optional<Packet> carry(Packet sent) override {
    const bool lost = random_.uniform() < chance_;
    chance_ = lost ? after_lost_ : after_good_;
    return lost ? std::nullopt : std::optional(std::move(sent));
  }

 private:
  base::Random random_;
  double chance_;
  double after_good_;
  double after_lost_;
};

/// Runs at the codec's own sample rate.
class CodecStage final : public Stage {
 public:
  CodecStage(const EncoderSettings& settings, std::unique_ptr<Bearer> bearer)
      : encoder_(make_encoder(settings)),
        decoder_(make_decoder(settings.codec)),
        bearer_(std::move(bearer)),
        frame_size_(frame_samples(settings.codec)) {}

  void process(AudioIn in, AudioBuffer& out) override {
    for (const std::int16_t sample : in) {
      frame_.push_back(sample);
      if (frame_.size() < frame_size_) continue;
      const auto packet = bearer_->carry(encoder_->encode(frame_));
      if (!packet || !decoder_->decode(*packet, out)) decoder_->conceal(out);
      frame_.clear();
    }
  }

  void flush(AudioBuffer& out) override {
    const std::size_t end = out.size() + frame_.size() + encoder_->delay() + bearer_->frames_of_delay() * frame_size_;
    while (out.size() < end) process(AudioBuffer(frame_size_ - frame_.size()), out);
    out.resize(end);
  }

  std::int64_t backlog(std::int64_t upstream) const override {
    constexpr auto frame = static_cast<std::int64_t>(path_frame_samples);
    return (upstream > 0 ? upstream + frame - 1 : upstream) / frame * frame;  // up to a whole frame
  }

 private:
  std::unique_ptr<Encoder> encoder_;
  std::unique_ptr<Decoder> decoder_;
  std::unique_ptr<Bearer> bearer_;
  std::size_t frame_size_;
  AudioBuffer frame_;
};

}  // namespace

std::unique_ptr<Bearer> make_lossy_bearer(FrameLoss loss, base::Random random) {
  return std::make_unique<LossModel>(loss, random);
}

StagePtr make_codec_stage(const EncoderSettings& settings, std::unique_ptr<Bearer> bearer) {
  StagePtr codec = std::make_unique<CodecStage>(settings, std::move(bearer));
  const int rate = sample_rate(settings.codec);
  if (rate == path_rate) return codec;
  std::vector<StagePtr> stages;
  stages.push_back(make_resampler(path_rate, rate));
  stages.push_back(std::move(codec));
  stages.push_back(make_resampler(rate, path_rate));
  return make_chain(std::move(stages));
}

}  // namespace ecall::codecs
