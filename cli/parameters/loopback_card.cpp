#include "ecall/cli/parameters/loopback_card.h"

#include "ecall/audio/device/duplex.h"
#include "ecall/cli/parameters/device.h"
#include "ecall/cli/views/console.h"

namespace ecall::cli {

LoopbackCard::LoopbackCard(const Arguments& arguments) {
  const auto settings = read_device_settings(arguments, arguments.optional_text("--device").value_or(""));
  if (arguments.has("--play")) {
    for (const std::string key : {"--input-device", "--input-channel", "--input-level"}) {
      if (arguments.has(key)) throw UsageError("--play listens to no input: leave out either it or " + key);
    }
    speaker_ = std::make_unique<audio::Playback>(settings, 2);
  } else if (arguments.has("--device") || arguments.has("--input-device") || arguments.has("--output-device")) {
    loop_ = std::make_unique<audio::Duplex>(settings, 2);
  } else {
    refuse_device_parameters(arguments, "--device or --play");
  }
}

LoopbackCard::~LoopbackCard() = default;

lab::Wire LoopbackCard::wire() {
  if (speaker_) return [this](modem::FrameOut uplink, modem::FrameOut downlink) { speaker_->play({uplink, downlink}); };
  if (!loop_) return {};
  return [this](modem::FrameOut uplink, modem::FrameOut downlink) {
    modem::Frame left{};
    modem::Frame right{};
    while (!loop_->read({left, right})) {
    }
    loop_->write({uplink, downlink});
    std::ranges::copy(left, uplink.begin());
    std::ranges::copy(right, downlink.begin());
    for (const auto& note : loop_->take_notes()) report_note(note);
  };
}

void LoopbackCard::finish() {
  if (speaker_) speaker_->finish();
  if (loop_) loop_->finish();
}

std::optional<int> LoopbackCard::drop_outs() const {
  if (loop_) return loop_->drop_outs();
  if (speaker_) return speaker_->drop_outs();
  return std::nullopt;
}

}  // namespace ecall::cli
