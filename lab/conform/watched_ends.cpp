#include "ecall/lab/conform/watched_ends.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "ecall/modem/receiver.h"

namespace ecall::lab::conform {
namespace {

using namespace std::chrono_literals;

bool acknowledges(const modem::ControlHeard& heard) {
  return heard.message.type == modem::ControlType::ack || heard.message.type == modem::ControlType::hlack;
}

class WatchedEnd : public End {
 public:
  explicit WatchedEnd(std::unique_ptr<End> end) : end_(std::move(end)) {}

  modem::Events process(modem::FrameIn heard, modem::FrameOut sent) final {
    events_.clear();
    end_->process(heard, sent);
    watch(heard, sent, events_);
    return events_;
  }

  bool transmitting() const final { return end_->transmitting(); }
  bool in_call() const final { return end_->in_call(); }
  std::optional<modem::Samples> line_delay() const final { return end_->line_delay(); }

 private:
  virtual void watch(modem::FrameIn heard, modem::FrameIn sent, std::vector<modem::Event>& events) = 0;

  std::unique_ptr<End> end_;
  std::vector<modem::Event> events_;
};

class WatchedIvs : public WatchedEnd {
 public:
  using WatchedEnd::WatchedEnd;

 private:
  void watch(modem::FrameIn heard, modem::FrameIn sent, std::vector<modem::Event>& events) override {
    meter_.add(sent);
    for (const auto& event : uplink_.process(sent)) {
      const auto* sync = std::get_if<modem::SyncHeard>(&event);
      if (sync != nullptr && sync->sync_frame)
        events.emplace_back(modem::MsdStarted{sync->start, sync->mode, ++syncs_});
    }
    for (const auto& event : downlink_.process(heard)) {
      const auto* control = std::get_if<modem::ControlHeard>(&event);
      // An ACK that came when the signal was over did not stop it.
      if (control != nullptr && acknowledges(*control) && control->start < meter_.last_sound()) ack_ = control->start;
    }
    if (!ack_ || !meter_.silent()) return;
    // Any later, and it has rather given up on a silent PSAP.
    if (meter_.last_sound() - *ack_ < 1400ms + line_delay().value_or(0ms))
      events.emplace_back(modem::MsdAcknowledged{meter_.last_sound()});
    ack_.reset();
  }

  modem::Receiver uplink_;
  modem::Receiver downlink_;
  SilenceMeter meter_;
  std::optional<modem::Samples> ack_;
  int syncs_ = 0;
};

class WatchedPsap : public WatchedEnd {
 public:
  WatchedPsap(std::unique_ptr<End> psap, const modem::Payload& payload)
      : WatchedEnd(std::move(psap)), payload_(payload) {}

 private:
  void watch(modem::FrameIn /*heard*/, modem::FrameIn sent, std::vector<modem::Event>& events) override {
    for (const auto& event : downlink_.process(sent)) {
      const auto* control = std::get_if<modem::ControlHeard>(&event);
      if (control == nullptr || !control->reliable || control->message.type == modem::ControlType::send) continue;
      events.emplace_back(modem::ControlSent{control->start, control->message});
      if (control->message.type == modem::ControlType::nack) events.emplace_back(modem::SyncHeard{control->start});
      if (!acknowledges(*control) || std::exchange(acknowledged_, true)) continue;
      modem::MsdReceived received;
      received.bytes = payload_;
      received.decoded = control->start + 400ms;
      events.emplace_back(received);
    }
  }

  modem::Payload payload_;
  modem::Receiver downlink_;
  bool acknowledged_ = false;
};

}  // namespace

void SilenceMeter::add(modem::FrameIn frame) {
  const auto [lowest, highest] = std::ranges::minmax(frame);
  const int swing = highest - lowest;
  loudest_ = std::max(loudest_, swing);
  now_ += modem::Frames(1);
  if (swing > std::max(loudest_ / 10, 32)) last_sound_ = now_;
}

std::unique_ptr<End> watch_ivs(std::unique_ptr<End> ivs) { return std::make_unique<WatchedIvs>(std::move(ivs)); }

std::unique_ptr<End> watch_psap(std::unique_ptr<End> psap, const modem::Payload& payload) {
  return std::make_unique<WatchedPsap>(std::move(psap), payload);
}

}  // namespace ecall::lab::conform
