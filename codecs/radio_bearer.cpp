// A codec on a GSM full-rate channel.
#include <algorithm>
#include <utility>

#include "ecall/codecs/bearer.h"
#include "ecall/radio/speech/full_rate.h"

namespace ecall::codecs {
namespace {

class RadioBearer final : public Bearer {
 public:
  RadioBearer(std::optional<int> amr_mode, double carrier_to_interference_db, base::Random random)
      : amr_mode_(amr_mode), channel_(amr_mode, {carrier_to_interference_db}, random) {}

  std::size_t frames_of_delay() const override { return 1; }

  std::optional<Packet> carry(Packet sent) override {
    if (!amr_mode_) return channel_.send(sent);
    // The library cannot code the frames of a pause, so they go round the radio, which sends zeros in their place.
    const auto header = static_cast<std::uint8_t>(*amr_mode_ << 3 | 4);
    const auto is_speech = [header](const Packet& one) { return !one.empty() && one[0] == header; };
    auto arrived = channel_.send(is_speech(sent) ? Packet(sent.begin() + 1, sent.end())
                                                 : Packet(amr_frame_bytes(Codec::amr_nb, header) - 1));
    Packet before = std::exchange(under_way_, std::move(sent));
    if (!is_speech(before)) return before;
    if (arrived) arrived->insert(arrived->begin(), header);
    return arrived;
  }

 private:
  std::optional<int> amr_mode_;
  radio::FullRateChannel channel_;
  Packet under_way_;
};

}  // namespace

std::unique_ptr<Bearer> make_radio_bearer(const EncoderSettings& settings, double carrier_to_interference_db,
                                          base::Random random) {
  const auto mode = static_cast<int>(std::ranges::find(amr_nb_bit_rates, settings.bit_rate) - amr_nb_bit_rates.begin());
  return std::make_unique<RadioBearer>(settings.codec == Codec::amr_nb ? std::optional(mode) : std::nullopt,
                                       carrier_to_interference_db, random);
}

}  // namespace ecall::codecs
