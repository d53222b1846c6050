// Opus as a telephone call uses it: the VoIP application, narrow band, frames of 20 ms.
#include <opus.h>

#include <stdexcept>
#include <string>

#include "ecall/codecs/backends.h"

namespace ecall::codecs {
namespace {

constexpr int opus_rate = sample_rate(Codec::opus);

int opus_checked(int result) {
  if (result < 0) throw std::runtime_error(std::string("Opus: ") + opus_strerror(result));
  return result;
}

class OpusVoipEncoder final : public Encoder {
 public:
  explicit OpusVoipEncoder(int bit_rate) : Encoder(Codec::opus) {
    opus_checked(opus_encoder_ctl(state_.get(), OPUS_SET_BITRATE(bit_rate)));
    opus_checked(opus_encoder_ctl(state_.get(), OPUS_SET_BANDWIDTH(OPUS_BANDWIDTH_NARROWBAND)));
    opus_checked(opus_encoder_ctl(state_.get(), OPUS_GET_LOOKAHEAD(&lookahead_)));
  }

  std::size_t delay() const override { return static_cast<std::size_t>(lookahead_); }

 private:
  Packet encode_frame(std::span<const std::int16_t> frame) override {
    constexpr int max_bytes = 1276;  // RFC 6716, 3.2.1
    Packet packet(max_bytes);
    const int size = opus_encode(state_.get(), frame.data(), static_cast<int>(frame.size()), packet.data(), max_bytes);
    packet.resize(static_cast<std::size_t>(opus_checked(size)));
    return packet;
  }

  Handle<OpusEncoder, opus_encoder_destroy> state_{opus_encoder_create(opus_rate, 1, OPUS_APPLICATION_VOIP, nullptr)};
  opus_int32 lookahead_ = 0;
};

class OpusVoipDecoder final : public Decoder {
 public:
  bool decode(std::span<const std::uint8_t> packet, std::vector<std::int16_t>& out) override {
    if (packet.empty()) return false;
    constexpr int max_samples = opus_rate * 120 / 1000;
    std::array<std::int16_t, max_samples> samples{};
    const int count =
        opus_decode(state_.get(), packet.data(), static_cast<int>(packet.size()), samples.data(), max_samples, 0);
    if (count < 0) return false;
    out.insert(out.end(), samples.begin(), samples.begin() + count);
    return true;
  }

  void conceal(std::vector<std::int16_t>& out) override {
    const auto samples = extend(out, frame_samples(Codec::opus));
    opus_checked(opus_decode(state_.get(), nullptr, 0, samples.data(), static_cast<int>(samples.size()), 0));
  }

 private:
  Handle<OpusDecoder, opus_decoder_destroy> state_{opus_decoder_create(opus_rate, 1, nullptr)};
};

}  // namespace

std::unique_ptr<Encoder> make_opus_encoder(int bit_rate) {
  if (bit_rate < opus_min_bit_rate || bit_rate > opus_max_bit_rate) {
    throw std::invalid_argument("Opus takes " + std::to_string(opus_min_bit_rate) + " to " +
                                std::to_string(opus_max_bit_rate) + " bit/s, not " + std::to_string(bit_rate));
  }
  return std::make_unique<OpusVoipEncoder>(bit_rate);
}

std::unique_ptr<Decoder> make_opus_decoder() { return std::make_unique<OpusVoipDecoder>(); }

}  // namespace ecall::codecs
