#include "ecall/lab/conform/transfer.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "ecall/base/random.h"
#include "ecall/lab/conform/session_case.h"
#include "ecall/lab/conform/steps.h"
#include "ecall/lab/conform/watched_ends.h"
#include "ecall/modem/signals.h"
#include "ecall/msd/hex.h"

namespace ecall::lab::conform {
namespace {

using namespace std::chrono_literals;

/// The sync frame, and 1120 bits at 1500 bit/s.
constexpr double shortest_transfer_s = 1;

/// An IVS with a failed attempt behind it, so that the PSAP's STARTs make it begin again in robust mode. What is left
/// of that attempt is kept off the line.
class NackedIvs : public End {
 public:
  /// Its signal is held back by `lag`, which is how late it may report a sync frame.
  NackedIvs(std::unique_ptr<End> ivs, modem::Samples lag)
      : ivs_(std::move(ivs)), lag_(lag), held_(static_cast<std::size_t>(lag.count())) {
    play(modem::control_signal({modem::ControlType::start}, 5));
    play(modem::control_signal({modem::ControlType::nack}, 11));
  }

  modem::Events process(modem::FrameIn heard, modem::FrameOut sent) override {
    events_.clear();
    for (const auto& event : ivs_->process(heard, sent)) {
      if (const auto* started = std::get_if<modem::MsdStarted>(&event)) {
        begin_again(*started);
      } else if (const auto* acknowledged = std::get_if<modem::MsdAcknowledged>(&event)) {
        events_.emplace_back(modem::MsdAcknowledged{acknowledged->at - head_start_});
      }
    }
    held_.insert(held_.end(), sent.begin(), sent.end());
    for (auto& sample : sent) {
      sample = begun_again_ && position_ >= *begun_again_ ? held_.front() : std::int16_t{0};
      held_.pop_front();
      ++position_;
    }
    return events_;
  }

  bool transmitting() const override { return ivs_->transmitting(); }
  bool in_call() const override { return ivs_->in_call(); }

 private:
  void begin_again(modem::MsdStarted started) {
    started.start += lag_ - head_start_;
    events_.emplace_back(started);
    if (begun_again_) return;
    if (started.mode != modem::Mode::robust) throw StepFailed("after 11 NACKs the IVS began in fast mode");
    begun_again_ = started.start;
  }

  void play(std::span<const std::int16_t> signal) {
    modem::Frame ignored{};
    for (; !signal.empty(); signal = signal.subspan(modem::frame_samples)) {
      ivs_->process(signal.first<modem::frame_samples>(), ignored);
      head_start_ += modem::Frames(1);
    }
  }

  std::unique_ptr<End> ivs_;
  modem::Samples lag_;
  std::deque<std::int16_t> held_;
  modem::Samples position_{};
  std::vector<modem::Event> events_;
  modem::Samples head_start_{};
  std::optional<modem::Samples> begun_again_;
};

/// Makes a PSAP that may be waiting for SEND begin a pull-mode call: it hears SEND off the line, until it answers. A
/// real one's T8 cannot be lengthened, so it is prompted again when it has given up.
class PromptedPsap : public End {
 public:
  explicit PromptedPsap(std::unique_ptr<End> psap) : psap_(std::move(psap)) {}

  modem::Events process(modem::FrameIn heard, modem::FrameOut sent) override {
    if (psap_->line_delay() && left_.empty() && idle_ >= 4s) {
      left_ = sends_;
      idle_ = {};
    }
    const auto events = psap_->process(left_.empty() ? heard : left_.first<modem::frame_samples>(), sent);
    left_ = left_.subspan(events.empty() ? std::min<std::size_t>(modem::frame_samples, left_.size()) : left_.size());
    idle_ = events.empty() ? idle_ + modem::Frames(1) : modem::Samples{};
    return events;
  }

  bool transmitting() const override { return psap_->transmitting(); }
  bool in_call() const override { return psap_->in_call(); }

 private:
  std::unique_ptr<End> psap_;
  std::vector<std::int16_t> sends_ = modem::control_signal({modem::ControlType::send}, 5);
  std::span<const std::int16_t> left_ = sends_;
  modem::Samples idle_{};
};

bool has_own_mode(const Setup& setup, Side side) {
  const auto& command = side == Side::ivs ? setup.ivs_command : setup.psap_command;
  return is_real(setup, side) || (command && !command->takes_mode());
}

/// Ends the call at once when the real end leaves it, since time is real.
class KeptEnd : public End {
 public:
  explicit KeptEnd(Session& far) : far_(far), end_(far.line().end()) {}

  modem::Events process(modem::FrameIn heard, modem::FrameOut sent) override {
    far_.require(end_->in_call(), "hung up");
    return end_->process(heard, sent);
  }

  bool transmitting() const override { return end_->transmitting(); }
  std::optional<modem::Samples> line_delay() const override { return end_->line_delay(); }

 private:
  Session& far_;
  std::unique_ptr<End> end_;
};

class Transfer {
 public:
  Transfer(const Setup& setup, const Scenario& scenario, std::uint64_t seed)
      : setup_(setup), scenario_(scenario), random_(seed), uplink_delay_(random_delay()) {
    const auto random_byte = [this] { return static_cast<std::uint8_t>(random_.bits()); };
    std::ranges::generate(call_.payload, random_byte);
    if (is_real(setup, Side::psap))
      call_.payload = modem::to_payload(steps::longest_msd(steps::test_msd(), random_byte));
    call_.any_payload = is_real(setup, Side::ivs);
    call_.mode = has_own_mode(setup, Side::ivs) ? Initiation::pull : scenario.mode;  // START suits either
    call_.uplink = delayed(uplink_delay_, scenario.uplink);
    call_.downlink = delayed(random_delay(), scenario.downlink);
    call_.seed = random_.bits() >> 32U;
    call_.echo = scenario.echo;
    call_.stop_at_outcome = true;
  }

  Observation run() {
    if (scenario_.upset != Scenario::Upset::none) schedule_upset();
    Observation seen = setup_.rig ? run_on_rig() : assess(place(call_));
    seen.conditions = conditions();
    return seen;
  }

 private:
  modem::Samples random_length(modem::Samples lowest, modem::Samples highest) {
    return lowest + modem::Samples(random_.bits() % static_cast<std::uint64_t>((highest - lowest).count()));
  }

  /// Ahead of the codec, so that it moves the signal against the codec's frames.
  modem::Samples random_delay() { return random_length(100ms, 120ms); }

  static double milliseconds(modem::Samples time) { return std::chrono::duration<double, std::milli>(time).count(); }

  static std::string delayed(modem::Samples delay, const std::string& path) {
    return fmt::format("delay:{},{}", milliseconds(delay), path);
  }

  /// With `far`, one end is the real one.
  CallResult place(const CallSettings& call, Session* far = nullptr) const {
    const auto outside = [&](Side side, const std::optional<OutsideCommand>& command) -> std::unique_ptr<End> {
      if (is_real(setup_, side)) return std::make_unique<KeptEnd>(*far);
      return command ? make_outside_end(*command, call.payload, call.mode) : nullptr;
    };
    auto ivs = outside(Side::ivs, setup_.ivs_command);
    const modem::Samples lag = ivs ? 500ms : 0ms;
    ivs = ivs ? watch_ivs(std::move(ivs)) : setup_.make_ivs(call.payload, call.mode);
    if (scenario_.robust) ivs = std::make_unique<NackedIvs>(std::move(ivs), lag);
    auto psap = outside(Side::psap, setup_.psap_command);
    psap = psap ? watch_psap(std::move(psap), call.payload) : setup_.make_psap(call.mode);
    if (has_own_mode(setup_, Side::psap) && call.mode == Initiation::pull) {
      psap = std::make_unique<PromptedPsap>(std::move(psap));
    }
    CallResult result = simulate_call(call, *ivs, *psap);
    if (result.stopped_at && setup_.has_outside_end() && !(ivs->in_call() && psap->in_call())) {
      throw std::runtime_error(fmt::format("the {} hung up, with exit status 0, and {}",
                                           ivs->in_call() ? "PSAP" : "IVS", explain(*result.stopped_at)));
    }
    return result;
  }

  Observation on_rig(const std::function<void(Session&)>& call) const {
    const auto run = [&](Session& far) {
      far.connect_in_band();
      far.check({"transfer", "TS 26.267", "The MSD arrives, and the IVS stops at the ACKs."});
      call(far);
    };
    return observe({.tested = setup_.rig->settings().tested, .steps = run}, setup_);
  }

  Observation run_on_rig() const {
    TransferTime time;
    Observation seen = on_rig([&](Session& far) {
      const Observation assessed = assess(place(call_, &far));
      time = assessed.time;
      if (!assessed.problem.empty()) throw StepFailed(assessed.problem);
    });
    if (!time || seen.inconclusive) return seen;
    // A real IVS's signal is timed where it arrives, but a real PSAP's ACK has been there and back.
    const auto delay = is_real(setup_, Side::psap) ? seen.evidence->round_trip : std::nullopt;
    seen.time = std::max(*time - modem::to_seconds(delay.value_or(0s)), shortest_transfer_s);
    return seen;
  }

  /// The ends decide when the MSD begins, so the same call is first rehearsed up to there.
  void schedule_upset() {
    CallSettings rehearsal = call_;
    rehearsal.transfer_limit = 0s;
    std::optional<modem::Samples> started;
    if (setup_.rig) {
      on_rig([&](Session& far) { started = place(rehearsal, &far).msd_started; });
    } else {
      started = place(rehearsal).msd_started;
    }
    if (!started) return;  // the call itself fails in the same way
    const double at = modem::to_seconds(*started + uplink_delay_ + random_length(350ms, 900ms));
    const auto gap = random_length(100ms, 300ms);
    const auto jump = random_length(modem::Samples(1), modem::Samples(401)).count();
    const std::string stages =
        scenario_.upset == Scenario::Upset::codec_change
            ? fmt::format("-to-{}@{}", scenario_.next_codec, at)
            : fmt::format(",gap:{0}@{2},slip:{1}@{2}", milliseconds(gap), random_.uniform() < 0.5 ? jump : -jump, at);
    call_.uplink += stages;
    call_.downlink += stages;
  }

  Observation assess(const CallResult& result) const {
    Observation seen;
    if (result.stopped_at) seen.problem = explain(*result.stopped_at);
    const bool delivered = result.ok() || result.stopped_at == Step::acknowledgement;
    if (!delivered) return seen;
    if (!result.msd_started) return {.problem = "the PSAP acknowledged, but the IVS had sent no sync frame"};

    const auto& reception = result.timeline.messages.at(0).reception;
    const double time = modem::to_seconds(reception.decoded - *result.msd_started - uplink_delay_);
    if (time < shortest_transfer_s) return {.problem = "the PSAP acknowledged before the MSD could have arrived"};
    if (time > failure_time_s) return {.problem = fmt::format("the MSD took {:.0f} s", time)};
    seen.time = time;
    return seen;
  }

  /// A command that repeats the call, where `ecall loopback` can.
  std::string conditions() const {
    if (scenario_.robust || scenario_.echo || setup_.has_outside_end() || setup_.rig) {
      return fmt::format("uplink {}, downlink {}, seed {}", call_.uplink, call_.downlink, call_.seed);
    }
    return fmt::format("ecall loopback --mode {} --uplink {} --downlink {} --seed {} --msd {}", name(call_.mode),
                       call_.uplink, call_.downlink, call_.seed, msd::to_hex(call_.payload));
  }

  const Setup& setup_;
  const Scenario& scenario_;
  base::Random random_;
  modem::Samples uplink_delay_;
  CallSettings call_;
};

}  // namespace

Observation run_transfer(const Setup& setup, const Scenario& scenario, const Trial& trial) {
  return Transfer(setup, scenario, trial.seed).run();
}

}  // namespace ecall::lab::conform
