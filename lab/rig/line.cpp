#include "ecall/lab/rig/line.h"

#include <fmt/core.h>

#include "ecall/base/text.h"
#include "ecall/lab/record/wording.h"

namespace ecall::lab::rig {
namespace {

using namespace std::chrono_literals;

class TestedEnd : public End {
 public:
  explicit TestedEnd(Line& line) : line_(line) {}

  modem::Events process(modem::FrameIn heard, modem::FrameOut sent) override {
    line_.exchange(heard, sent);
    return {};
  }

  bool transmitting() const override { return false; }
  bool in_call() const override { return line_.in_call(); }

  /// With room for a jitter buffer that grows.
  std::optional<modem::Samples> line_delay() const override {
    return std::min<modem::Samples>(line_.recorder().round_trip().value_or(1s), 2s) + 500ms;
  }

 private:
  Line& line_;
};

std::chrono::sys_time<std::chrono::milliseconds> clock_of(Rig& rig) {
  rig.open();
  if (rig.stand_in() != nullptr) return virtual_start;
  return std::chrono::floor<std::chrono::milliseconds>(std::chrono::system_clock::now());
}

}  // namespace

Line::Line(Rig& rig) : rig_(rig), recorder_(rig.settings().tested, clock_of(rig)), due_(Clock::now()) {
  if (rig.has_sip()) calls_ = std::make_unique<SipCalls>(rig, recorder_);
  wait(rig.has_sip() ? 20ms : 300ms);
  if (const audio::Link* card = rig.card()) earlier_drop_outs_ = card->drop_outs();
}

bool Line::wants_to_stop() const { return rig_.settings().wants_to_stop && rig_.settings().wants_to_stop(); }

/// Frames lost to a stall are made up, since the peer's packets have kept their times. True while that goes on.
bool Line::keep_pace(modem::Frames time) {
  if (StandIn* own = rig_.stand_in()) {
    own->step(time);
    calls_->poll(0ms);
    return false;
  }
  due_ += time;
  do {
    calls_->poll(std::max(std::chrono::ceil<base::Time>(due_ - Clock::now()), 0ms));
  } while (Clock::now() < due_);
  const auto lag = std::chrono::floor<base::Time>(Clock::now() - due_);
  longest_lag_ = std::max(longest_lag_, lag);
  return lag > modem::Frames(1);
}

void Line::exchange_on_card(audio::Link& card, modem::FrameIn ours, modem::FrameOut theirs) {
  if (!card.read(theirs) && !card.read(theirs)) throw std::runtime_error("the line has ended");  // or a signal came
  card.write(ours);
  for (const std::string& note : card.take_notes()) rig_.tell(note);
}

void Line::exchange(modem::FrameIn ours, modem::FrameOut theirs) {
  if (!finishing_ && wants_to_stop()) throw Interrupted{};
  if (trigger_) trigger_problem_ = trigger_->problem();
  std::ranges::fill(theirs, 0);
  if (audio::Link* card = rig_.card()) {
    exchange_on_card(*card, ours, theirs);
  } else if (!calls_->exchange(ours, theirs, keep_pace(modem::Frames(1)))) {
    return recorder_.add_pause(modem::Frames(1));
  }
  recorder_.add_frame(ours, theirs);
}

void Line::wait(modem::Samples limit, const std::function<bool()>& done) {
  modem::Frame ignored{};
  for (const auto deadline = recorder_.now() + limit; recorder_.now() < deadline && !(done && done());)
    exchange(modem::Frame{}, ignored);
}

void Line::pause(modem::Samples length) {
  for (; rig_.stand_in() != nullptr && length > 1s; length -= 1s) {
    keep_pace(1s);
    recorder_.add_pause(1s);
  }
  wait(length);
}

std::unique_ptr<End> Line::end() { return std::make_unique<TestedEnd>(*this); }

void Line::pull_trigger(ivs::Trigger kind) {
  const std::string call = fmt::format("{} {} eCall", kind == ivs::Trigger::automatic ? "an" : "a", name(kind));
  recorder_.remark("trigger: " + call);
  if (StandIn* own = rig_.stand_in()) return own->trigger(kind);
  if (rig_.settings().trigger.empty()) return rig_.tell("make the unit place " + call + " now");
  std::string address;
  if (calls_) {
    const std::string uri = to_uri(sip::Address{rig_.agent().address().host, rig_.agent().address().port});
    address = uri.substr(uri.find(':') + 1);
  }
  trigger_.reset();
  trigger_problem_.clear();
  trigger_ = pull(rig_.settings().trigger, kind, address);
}

std::string Line::own_fault() const {
  if (const int count = rig_.card() != nullptr ? rig_.card()->drop_outs() - earlier_drop_outs_ : 0; count > 0)
    return fmt::format("the sound card had {}: raise --latency, or close other programs", count_of(count, "drop-out"));
  if (calls_ && calls_->has_missed_message()) return "a message over TCP could not be copied: run the case again";
  if (longest_lag_ < 400ms) return "";
  return fmt::format("this computer stalled for {}: close other programs", format_seconds(longest_lag_));
}

Evidence Line::finish() {
  finishing_ = true;
  try {
    clear_up();
  } catch (const std::runtime_error& error) {
    rig_.tell(error.what());
  }
  Evidence evidence = recorder_.finish();
  if (rig_.stand_in() == nullptr) return evidence;
  // The system chooses its port, and a simulated run has to give the same report each time.
  const std::string port = ":" + std::to_string(rig_.stand_in()->address().port);
  for (Signalling& message : evidence.timeline.signalling) base::replace_all(message.detail, port, "");
  return evidence;
}

}  // namespace ecall::lab::rig
