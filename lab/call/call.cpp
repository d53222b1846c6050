#include "ecall/lab/call/call.h"

#include <deque>
#include <map>

#include "ecall/base/pcm.h"
#include "ecall/codecs/path.h"
#include "ecall/lab/call/application_ends.h"

namespace ecall::lab {
namespace {

using namespace std::chrono_literals;

struct StepText {
  std::string_view name;
  std::string_view failure;
};

constexpr std::array<StepText, 6> step_texts{{
    {"initiation", "the PSAP did not hear the IVS's SEND"},
    {"request", "the IVS did not hear the PSAP's START"},
    {"sync", "the IVS sent the MSD, but the PSAP did not find its signal"},
    {"transfer", "the PSAP found the MSD's signal, but could not decode it"},
    {"payload", "the PSAP decoded other bytes than the IVS sent"},
    {"acknowledgement", "the PSAP got the MSD, but the IVS did not hear the ACK"},
}};

/// Follows the ends' events to tell how far the call has got, and when it is over.
class Referee {
 public:
  explicit Referee(const CallSettings& settings) : settings_(settings) {
    result_.stopped_at = settings.mode == Initiation::push ? Step::initiation : Step::request;
  }

  void hear_ivs(modem::Events events) {
    note(downlink_channel, events);
    for (const auto& event : events) {
      if (const auto* started = std::get_if<modem::MsdStarted>(&event)) {
        if (!result_.msd_started) result_.msd_started = started->start;
        reach(Step::sync);
      } else if (std::holds_alternative<modem::MsdAcknowledged>(event) && result_.stopped_at == Step::acknowledgement) {
        result_.stopped_at.reset();
        step_began_ = now();
      }
    }
  }

  void hear_psap(modem::Events events) {
    note(uplink_channel, events);
    for (const auto& event : events) {
      if (std::holds_alternative<modem::ControlSent>(event)) {
        reach(Step::request);
      } else if (std::holds_alternative<modem::SyncHeard>(event)) {
        reach(Step::transfer);
      } else if (const auto* received = std::get_if<modem::MsdReceived>(&event)) {
        reach(settings_.any_payload || received->bytes == settings_.payload ? Step::acknowledgement : Step::payload);
      }
    }
  }

  void end_frame(bool transmitting) {
    result_.timeline.duration += modem::Frames(1);
    if (transmitting) last_activity_ = now();
  }

  bool over() const {
    constexpr auto last_message_on_the_line = 600ms;
    if (settings_.stop_at_outcome && (result_.ok() || result_.stopped_at == Step::payload)) return true;
    if (result_.ok() && now() - last_activity_ >= last_message_on_the_line) return true;
    return now() - step_began_ >=
           (result_.stopped_at == Step::transfer ? settings_.transfer_limit : settings_.step_limit);
  }

  CallResult take_result() { return std::move(result_); }

 private:
  modem::Samples now() const { return result_.timeline.duration; }

  void note(int channel, modem::Events events) {
    result_.timeline.add(channel, events);
    if (!events.empty()) last_activity_ = now();
  }

  void reach(Step step) {
    if (result_.ok() || *result_.stopped_at >= step) return;
    result_.stopped_at = step;
    step_began_ = now();
  }

  const CallSettings& settings_;
  CallResult result_;
  modem::Samples step_began_{};
  modem::Samples last_activity_{};
};

/// The way from one end's output back to its own input.
class EchoPath {
 public:
  explicit EchoPath(const std::optional<Echo>& echo) {
    if (!echo) return;
    gain_ = std::pow(10.0, echo->level_db / 20);
    on_the_way_.resize(static_cast<std::size_t>(std::max<modem::Samples>(echo->delay, modem::Frames(1)).count()));
  }

  void add_to(modem::FrameOut heard) {
    if (on_the_way_.empty()) return;
    for (auto& sample : heard) {
      sample = base::saturate(sample + gain_ * on_the_way_.front());
      on_the_way_.pop_front();
    }
  }

  void take(modem::FrameIn sent) {
    if (gain_ > 0) on_the_way_.insert(on_the_way_.end(), sent.begin(), sent.end());
  }

 private:
  double gain_ = 0;
  std::deque<std::int16_t> on_the_way_;
};

}  // namespace

std::string explain(const Expiry& expiry) {
  static const std::map<int, std::string_view> consequences{
      {2, "the IVS ended the call"},
      {3, "the IVS stopped sending SEND"},
      {4, "the PSAP stopped waiting for SEND, and passed the call to the operator"},
      {5, "the IVS stopped waiting for START, and unmuted"},
      {6, "the IVS stopped waiting for the application-layer ACK, and unmuted"},
      {7, "the IVS stopped sending the MSD, and unmuted"},
      {8, "the PSAP stopped waiting for the MSD, and passed the call to the operator"},
      {9, "the IVS no longer answers a callback"},
      {10, "the IVS left the network"}};
  return "T" + std::to_string(expiry.timer) + " ran out: " + std::string(consequences.at(expiry.timer));
}

std::string_view name(Step step) { return step_texts.at(static_cast<std::size_t>(step)).name; }

std::string_view explain(Step step) { return step_texts.at(static_cast<std::size_t>(step)).failure; }

CallResult simulate_call(const CallSettings& settings, End& ivs, End& psap, const Tap& tap) {
  codecs::Line uplink_line(settings.uplink, channel_seed(settings.seed, uplink_channel));
  codecs::Line downlink_line(settings.downlink, channel_seed(settings.seed, downlink_channel));
  EchoPath ivs_echo(settings.echo);
  EchoPath psap_echo(settings.echo);
  Referee referee(settings);
  modem::Frame uplink{};
  modem::Frame downlink{};
  modem::Frame from_ivs{};
  modem::Frame from_psap{};
  modem::Frame on_the_wire{};
  while (!referee.over()) {
    ivs_echo.add_to(downlink);
    referee.hear_ivs(ivs.process(downlink, from_ivs));
    ivs_echo.take(from_ivs);
    uplink_line.process(from_ivs, uplink);
    if (settings.wire) settings.wire(uplink, on_the_wire);
    psap_echo.add_to(uplink);
    referee.hear_psap(psap.process(uplink, from_psap));
    psap_echo.take(from_psap);
    if (tap) tap(uplink, downlink);
    downlink_line.process(from_psap, downlink);  // one direction of a loop has to wait for the next frame
    if (settings.wire) std::swap(downlink, on_the_wire);
    referee.end_frame(ivs.transmitting() || psap.transmitting());
  }
  return referee.take_result();
}

CallResult simulate_call(const CallSettings& settings, End& ivs, const Tap& tap) {
  CallSettings call = settings;
  call.psap.mode = call.mode;
  // Once both have given up, nothing more can happen.
  call.transfer_limit = std::min<modem::Samples>(call.transfer_limit, std::max(call.ivs.t7, call.psap.t8) + 2s);
  PsapEnd centre{psap::Application(call.psap)};
  CallResult result = simulate_call(call, ivs, centre, tap);
  add_expiries<psap::TimerExpired>(centre.history(), result.expiries);
  return result;
}

CallResult simulate_call(const CallSettings& settings, const Tap& tap) {
  ivs::Settings own = settings.ivs;
  own.mode = settings.mode;
  IvsEnd vehicle(connected_ivs(own, settings.payload));
  CallResult result = simulate_call(settings, vehicle, tap);
  add_expiries<ivs::TimerExpired>(vehicle.history(), result.expiries);
  return result;
}

}  // namespace ecall::lab
