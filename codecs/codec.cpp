#include "ecall/codecs/codec.h"

#include <stdexcept>
#include <string>

#include "ecall/codecs/backends.h"
#include "ecall/codecs/bearer.h"

namespace ecall::codecs {

#ifdef ECALL_GPL
std::string_view why_missing(Codec /*codec*/) { return {}; }
std::string_view why_no_radio() { return {}; }
#else
std::string_view why_no_radio() {
  return "a radio channel needs libosmocoding, a GPL library, and this build has ECALL_GPL=OFF";
}
std::unique_ptr<Bearer> make_radio_bearer(const EncoderSettings& /*settings*/, double /*ratio_db*/,
                                          base::Random /*random*/) {
  throw std::invalid_argument(std::string(why_no_radio()));
}
std::string_view why_missing(Codec codec) {
  return codec == Codec::g729 ? "G.729 needs bcg729, a GPL library, and this build has ECALL_GPL=OFF" : "";
}
std::unique_ptr<Encoder> make_g729_encoder() { throw std::invalid_argument(std::string(why_missing(Codec::g729))); }
std::unique_ptr<Decoder> make_g729_decoder() { throw std::invalid_argument(std::string(why_missing(Codec::g729))); }
#endif

std::size_t samples_in_bytes(Codec codec, std::size_t bytes) {
  if (codec == Codec::g729) {
    const std::size_t rest = bytes % g729_speech_bytes;
    if (rest != 0 && rest != g729_sid_bytes) return 0;
    return (bytes / g729_speech_bytes + rest / g729_sid_bytes) * g729_frame_samples;
  }
  std::size_t bits = g726_bits(codec);
  if (bits == 0) bits = codec == Codec::l16 ? 16 : codec == Codec::g722 ? 4 : 8;
  return 8 * bytes % bits == 0 ? 8 * bytes / bits : 0;
}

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
    case Codec::g729: return make_g729_encoder();
    case Codec::gsm_fr: return make_gsm_fr_encoder();
    case Codec::opus: return make_opus_encoder(settings.bit_rate);
    default: return make_itu_encoder(settings.codec);
  }
}

std::unique_ptr<Decoder> make_decoder(Codec codec) {
  switch (codec) {
    case Codec::amr_nb:
    case Codec::amr_wb: return make_amr_decoder(codec);
    case Codec::g729: return make_g729_decoder();
    case Codec::gsm_fr: return make_gsm_fr_decoder();
    case Codec::opus: return make_opus_decoder();
    default: return make_itu_decoder(codec);
  }
}

}  // namespace ecall::codecs
