#include "ecall/lab/ends.h"

#include <vector>

#include "ecall/lab/timeline.h"
#include "ecall/modem/ivs.h"
#include "ecall/modem/psap.h"

namespace ecall::lab {
namespace {

class IvsEnd : public End {
 public:
  IvsEnd(const modem::Payload& payload, Initiation mode) : modem_(payload) {
    if (mode == Initiation::push) modem_.push();
  }

  modem::Events process(modem::FrameIn heard, modem::FrameOut sent) override { return modem_.process(heard, sent); }
  bool transmitting() const override { return modem_.transmitting(); }

 private:
  modem::Ivs modem_;
};

class PsapEnd : public End {
 public:
  explicit PsapEnd(Initiation mode) {
    if (mode == Initiation::pull) modem_.request_msd();
  }

  modem::Events process(modem::FrameIn heard, modem::FrameOut sent) override {
    const auto events = modem_.process(heard, sent);
    events_.assign(events.begin(), events.end());  // the modem's own last only until the next call on it
    for (const auto& event : events_) {
      const auto* received = std::get_if<modem::MsdReceived>(&event);
      if (received != nullptr && Message(uplink_channel, *received).content) modem_.send_higher_layer_ack(positive_ack);
    }
    return events_;
  }

  bool transmitting() const override { return modem_.transmitting(); }

 private:
  static constexpr std::uint8_t positive_ack = 0;  // EN 16062

  modem::Psap modem_;
  std::vector<modem::Event> events_;
};

}  // namespace

std::unique_ptr<End> make_ivs(const modem::Payload& payload, Initiation mode) {
  return std::make_unique<IvsEnd>(payload, mode);
}

std::unique_ptr<End> make_psap(Initiation mode) { return std::make_unique<PsapEnd>(mode); }

}  // namespace ecall::lab
