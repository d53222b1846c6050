// Speech codecs, each at its own sample rate. Packets have the standard form:
//
//     G.711, G.722, GSM-FR   the RTP payload (RFC 3551)
//     G.726, G.729           the same: G.726 has its first sample in the lowest bits, and G.729 may end in a SID frame
//     L16                    the same, for one channel
//     Opus                   the RTP payload (RFC 7587)
//     AMR-NB, AMR-WB         one frame of the storage format (RFC 4867, 5.3): a header byte, then the speech bits
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

namespace ecall::codecs {

enum class Codec : std::uint8_t {
  alaw,
  ulaw,
  g722,
  gsm_fr,
  amr_nb,
  amr_wb,
  opus,
  l16,
  g726_16,
  g726_24,
  g726_32,
  g726_40,
  g729
};

/// In bit/s, indexed by mode.
inline constexpr std::array amr_nb_bit_rates{4750, 5150, 5900, 6700, 7400, 7950, 10200, 12200};
inline constexpr std::array amr_wb_bit_rates{6600, 8850, 12650, 14250, 15850, 18250, 19850, 23050, 23850};
inline constexpr int opus_min_bit_rate = 6000;
inline constexpr int opus_max_bit_rate = 64000;

/// Opus runs in narrow band.
constexpr int sample_rate(Codec codec) { return codec == Codec::g722 || codec == Codec::amr_wb ? 16000 : 8000; }

/// The samples in 20 ms.
constexpr std::size_t frame_samples(Codec codec) { return static_cast<std::size_t>(sample_rate(codec) / 50); }

/// The bits of a G.726 sample, or 0 for another codec.
constexpr std::size_t g726_bits(Codec codec) {
  if (codec < Codec::g726_16 || codec > Codec::g726_40) return 0;
  return 2 + static_cast<std::size_t>(codec) - static_cast<std::size_t>(Codec::g726_16);
}

/// Why this build lacks the codec, or nothing if it has it.
std::string_view why_missing(Codec codec);

/// The same for the radio channel of `CODEC/NdB`.
std::string_view why_no_radio();

struct EncoderSettings {
  Codec codec = Codec::alaw;
  int bit_rate = 0;  ///< bit/s, for AMR and Opus
  bool dtx = true;   ///< for AMR: send pauses as comfort noise
};

using Packet = std::vector<std::uint8_t>;

class Encoder {
 public:
  Encoder(const Encoder&) = delete;
  Encoder& operator=(const Encoder&) = delete;
  virtual ~Encoder() = default;

  /// Throws std::invalid_argument unless `frame` is 20 ms long.
  Packet encode(std::span<const std::int16_t> frame);

  /// By how many samples the decoder's output lags the encoder's input.
  virtual std::size_t delay() const { return 0; }

  /// From the next frame on, with no break in the sound. Only AMR has several rates in a call; others ignore it.
  virtual void change_bit_rate(int /*bit_rate*/) {}

 protected:
  explicit Encoder(Codec codec) : codec_(codec) {}

 private:
  virtual Packet encode_frame(std::span<const std::int16_t> frame) = 0;

  Codec codec_;
};

class Decoder {
 public:
  Decoder() = default;
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  virtual ~Decoder() = default;

  /// Appends the packet's audio, which need not be 20 ms long. Returns false and appends nothing if it is malformed.
  [[nodiscard]] virtual bool decode(std::span<const std::uint8_t> packet, std::vector<std::int16_t>& out) = 0;

  /// Appends 20 ms in place of a lost frame.
  virtual void conceal(std::vector<std::int16_t>& out) = 0;
};

/// These throw std::invalid_argument for a codec that is missing, or a bit rate that it does not have.
std::unique_ptr<Encoder> make_encoder(const EncoderSettings& settings);
std::unique_ptr<Decoder> make_decoder(Codec codec);

/// The size of the AMR-NB or AMR-WB storage frame that starts with `header`, or 0 if its frame type is reserved.
std::size_t amr_frame_bytes(Codec codec, std::uint8_t header);

/// How many frames a GSM-FR packet has, or 0 if it is malformed.
std::size_t gsm_frame_count(std::span<const std::uint8_t> packet);

/// How many samples a packet of so many bytes holds, or 0 if none has that size. For G.711, G.722, G.726, G.729 and
/// L16.
std::size_t samples_in_bytes(Codec codec, std::size_t bytes);

}  // namespace ecall::codecs
