// G.711 and G.722 at 64 kbit/s, on spandsp, with its concealment by pitch repetition.
#include <algorithm>
#include <cstdint>

// spandsp's headers do not include what they use.
#include <spandsp/telephony.h>

#include <spandsp/bit_operations.h>
#include <spandsp/g711.h>
#include <spandsp/g722.h>
#include <spandsp/plc.h>

#include "ecall/codecs/backends.h"

namespace ecall::codecs {
namespace {

constexpr int g722_bit_rate = 64000;

class G711Encoder final : public Encoder {
 public:
  explicit G711Encoder(Codec law) : Encoder(law), compress_(law == Codec::alaw ? linear_to_alaw : linear_to_ulaw) {}

 private:
  Packet encode_frame(std::span<const std::int16_t> frame) override {
    Packet packet(frame.size());
    std::ranges::transform(frame, packet.begin(), compress_);
    return packet;
  }

  std::uint8_t (*compress_)(int);
};

class G722Encoder final : public Encoder {
 public:
  G722Encoder() : Encoder(Codec::g722) {}

  std::size_t delay() const override { return 22; }

 private:
  Packet encode_frame(std::span<const std::int16_t> frame) override {
    Packet packet(frame.size() / 2);
    g722_encode(state_.get(), packet.data(), frame.data(), static_cast<int>(frame.size()));
    return packet;
  }

  Handle<g722_encode_state_t, g722_encode_free> state_{g722_encode_init(nullptr, g722_bit_rate, 0)};
};

class ItuDecoder : public Decoder {
 public:
  explicit ItuDecoder(Codec codec) : codec_(codec) {}

  bool decode(std::span<const std::uint8_t> packet, std::vector<std::int16_t>& out) final {
    if (packet.empty()) return false;
    const auto samples = extend(out, packet.size() * (codec_ == Codec::g722 ? 2 : 1));
    expand(packet, samples);
    plc_rx(concealer_.get(), samples.data(), static_cast<int>(samples.size()));
    return true;
  }

  void conceal(std::vector<std::int16_t>& out) final {
    const auto samples = extend(out, frame_samples(codec_));
    // spandsp would straighten its ring of samples itself, but by a memcpy() between ranges that overlap.
    plc_state_t& state = *concealer_.get();
    const std::span history(state.history);
    std::rotate(history.begin(), history.begin() + state.buf_ptr, history.end());
    state.buf_ptr = 0;
    plc_fillin(&state, samples.data(), static_cast<int>(samples.size()));
  }

 private:
  virtual void expand(std::span<const std::uint8_t> packet, std::span<std::int16_t> samples) = 0;

  Codec codec_;
  Handle<plc_state_t, plc_free> concealer_{plc_init(nullptr)};
};

class G711Decoder final : public ItuDecoder {
 public:
  explicit G711Decoder(Codec law) : ItuDecoder(law), to_linear_(law == Codec::alaw ? alaw_to_linear : ulaw_to_linear) {}

 private:
  void expand(std::span<const std::uint8_t> packet, std::span<std::int16_t> samples) override {
    std::ranges::transform(packet, samples.begin(), to_linear_);
  }

  std::int16_t (*to_linear_)(std::uint8_t);
};

class G722Decoder final : public ItuDecoder {
 public:
  G722Decoder() : ItuDecoder(Codec::g722) {}

 private:
  void expand(std::span<const std::uint8_t> packet, std::span<std::int16_t> samples) override {
    g722_decode(state_.get(), samples.data(), packet.data(), static_cast<int>(packet.size()));
  }

  Handle<g722_decode_state_t, g722_decode_free> state_{g722_decode_init(nullptr, g722_bit_rate, 0)};
};

}  // namespace

std::unique_ptr<Encoder> make_itu_encoder(Codec codec) {
  if (codec == Codec::g722) return std::make_unique<G722Encoder>();
  return std::make_unique<G711Encoder>(codec);
}

std::unique_ptr<Decoder> make_itu_decoder(Codec codec) {
  if (codec == Codec::g722) return std::make_unique<G722Decoder>();
  return std::make_unique<G711Decoder>(codec);
}

}  // namespace ecall::codecs
