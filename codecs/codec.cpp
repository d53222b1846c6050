#include "ecall/codecs/codec.h"

#include <stdexcept>
#include <string>

#include "ecall/codecs/backends.h"

namespace ecall::codecs {

Packet Encoder::encode(std::span<const std::int16_t> frame) {
  if (frame.size() != frame_samples(codec_)) {
    throw std::invalid_argument("a frame of this codec has " + std::to_string(frame_samples(codec_)) +
                                " samples, not " + std::to_string(frame.size()));
  }
  return encode_frame(frame);
}

std::unique_ptr<Encoder> make_encoder(const EncoderSettings& settings) {
  switch (settings.codec) {
    case Codec::amr_nb:
    case Codec::amr_wb: return make_amr_encoder(settings);
    case Codec::gsm_fr: return make_gsm_fr_encoder();
    case Codec::opus: return make_opus_encoder(settings.bit_rate);
    default: return make_itu_encoder(settings.codec);
  }
}

std::unique_ptr<Decoder> make_decoder(Codec codec) {
  switch (codec) {
    case Codec::amr_nb:
    case Codec::amr_wb: return make_amr_decoder(codec);
    case Codec::gsm_fr: return make_gsm_fr_decoder();
    case Codec::opus: return make_opus_decoder();
    default: return make_itu_decoder(codec);
  }
}

}  // namespace ecall::codecs
