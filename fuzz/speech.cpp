#include "speech.h"

#include "ecall/audio/rtp/packet.h"
#include "ecall/audio/rtp/payload.h"
#include "ecall/modem/signals.h"

namespace ecall::fuzz {

Seeds rtp_packets(const audio::rtp::PayloadFormat& format, int count) {
  const int bit_rate = format.codec == codecs::Codec::amr_wb ? 12650 : 12200;
  const auto encoder = codecs::make_encoder({format.codec, bit_rate});
  const auto signal = modem::control_signal({modem::ControlType::start});
  const std::size_t length = codecs::frame_samples(format.codec);
  audio::rtp::Header header{.payload_type = 96, .sequence = 0xFFFE, .ssrc = 1};
  Seeds packets;
  for (int index = 0; index < count; ++index) {
    const std::array frames{encoder->encode(std::span(signal).subspan(packets.size() * length, length))};
    packets.push_back(audio::rtp::write_packet({header, audio::rtp::pack(format, frames)}));
    ++header.sequence;
    header.timestamp += static_cast<std::uint32_t>(audio::rtp::clock_rate(format.codec) / 50);
  }
  return packets;
}

std::vector<audio::rtp::PayloadFormat> payload_formats() {
  using codecs::Codec;
  std::vector<audio::rtp::PayloadFormat> formats{
      {Codec::alaw}, {Codec::ulaw}, {Codec::g722}, {Codec::gsm_fr}, {Codec::opus}};
  for (const Codec codec : {Codec::amr_nb, Codec::amr_wb}) {
    formats.push_back({codec});
    formats.push_back({codec, audio::rtp::AmrPacking::bandwidth_efficient});
    formats.push_back({codec, audio::rtp::AmrPacking::octet_aligned});
  }
  return formats;
}

}  // namespace ecall::fuzz
