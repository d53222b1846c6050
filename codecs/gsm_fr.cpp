// GSM full rate, on libgsm, which has no concealment of its own.
#include <gsm.h>

#include <algorithm>

#include "ecall/base/random.h"
#include "ecall/codecs/backends.h"

namespace ecall::codecs {
namespace {

constexpr std::size_t gsm_frame_bytes = 33;
constexpr std::size_t gsm_frame_samples = frame_samples(Codec::gsm_fr);
using GsmFrame = std::array<std::uint8_t, gsm_frame_bytes>;

class GsmEncoder final : public Encoder {
 public:
  GsmEncoder() : Encoder(Codec::gsm_fr) {}

 private:
  Packet encode_frame(std::span<const std::int16_t> frame) override {
    std::vector<std::int16_t> writable(frame.begin(), frame.end());
    Packet packet(gsm_frame_bytes);
    gsm_encode(state_.get(), writable.data(), packet.data());
    return packet;
  }

  Handle<gsm_state, gsm_destroy> state_{gsm_create()};
};

class GsmDecoder final : public Decoder {
 public:
  bool decode(std::span<const std::uint8_t> packet, std::vector<std::int16_t>& out) override {
    if (gsm_frame_count(packet) == 0) return false;
    for (; !packet.empty(); packet = packet.subspan(gsm_frame_bytes)) {
      std::ranges::copy(packet.first(gsm_frame_bytes), last_.begin());
      play_last(out);
    }
    lost_ = 0;
    return true;
  }

  // TS 46.011: the first lost frame repeats the last good one, later ones fade, and 320 ms on there is silence.
  void conceal(std::vector<std::int16_t>& out) override {
    if (lost_ == frames_to_silence) {
      extend(out, gsm_frame_samples);
      return;
    }
    if (lost_++ > 0) fade_last();
    play_last(out);
  }

 private:
  static constexpr int frames_to_silence = 16;

  void play_last(std::vector<std::int16_t>& out) {
    gsm_decode(state_.get(), last_.data(), extend(out, gsm_frame_samples).data());
  }

  void fade_last() {
    // Eight filter coefficients, then for each subframe: lag, gain, grid position, block amplitude and 13 pulses.
    std::array<gsm_signal, 76> parameters{};
    gsm_explode(state_.get(), last_.data(), parameters.data());
    for (std::size_t subframe = 8; subframe < parameters.size(); subframe += 17) {
      auto& grid = parameters[subframe + 2];
      auto& amplitude = parameters[subframe + 3];
      grid = static_cast<gsm_signal>(random_.bits() % 4);
      amplitude = static_cast<gsm_signal>(std::max(0, amplitude - 4));
    }
    gsm_implode(state_.get(), parameters.data(), last_.data());
  }

  Handle<gsm_state, gsm_destroy> state_{gsm_create()};
  GsmFrame last_{};
  int lost_ = frames_to_silence;  // there is nothing to repeat before the first frame
  base::Random random_{0};
};

}  // namespace

std::size_t gsm_frame_count(std::span<const std::uint8_t> packet) {
  constexpr int signature = 0xD;  // RFC 3551, 4.5.8
  if (packet.size() % gsm_frame_bytes != 0) return 0;
  for (std::size_t start = 0; start < packet.size(); start += gsm_frame_bytes) {
    if (packet[start] >> 4 != signature) return 0;
  }
  return packet.size() / gsm_frame_bytes;
}

std::unique_ptr<Encoder> make_gsm_fr_encoder() { return std::make_unique<GsmEncoder>(); }
std::unique_ptr<Decoder> make_gsm_fr_decoder() { return std::make_unique<GsmDecoder>(); }

}  // namespace ecall::codecs
