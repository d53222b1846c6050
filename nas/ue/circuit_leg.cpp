#include "ecall/nas/ue/legs.h"

namespace ecall::nas {
namespace {

/// T303, T305, T308, T310 and T313 all have this value (11.3).
constexpr std::chrono::seconds call_control_timeout{30};

}  // namespace

void CircuitLeg::originate(const Message& setup) {
  state_ = State::calling;
  transaction_ = 0;
  release_sent_ = false;
  context_.timers.start(Timer::call_control, call_control_timeout);
  radio_.send(setup);
}

void CircuitLeg::call_emergency(CallType type) {
  originate(cc::EmergencySetup{.bearer = cc::speech_bearer,
                               .category = type == CallType::manual ? cc::manual_ecall : cc::automatic_ecall});
}

void CircuitLeg::call_number(const std::string& number) {
  originate(cc::Setup{.bearer = cc::speech_bearer, .called = CalledNumber{number}});
}

void CircuitLeg::take_over() {
  state_ = State::active;
  transaction_ = cc::to_originator;
  release_sent_ = false;
}

void CircuitLeg::answer() {
  if (state_ != State::ringing) return;
  state_ = State::answering;
  context_.timers.start(Timer::call_control, call_control_timeout);
  radio_.send(cc::Connect{transaction_});
}

void CircuitLeg::disconnect(std::uint8_t cause) {
  if (state_ == State::clearing) return;
  state_ = State::clearing;
  outcome_.normal = cause == CallCause::normal_clearing;
  context_.timers.start(Timer::call_control, call_control_timeout);
  radio_.send(cc::Disconnect{transaction_, {cause}});
}

void CircuitLeg::release() {
  state_ = State::clearing;
  release_sent_ = true;
  context_.timers.start(Timer::call_control, call_control_timeout);
  radio_.send(cc::Release{transaction_});
}

void CircuitLeg::timer_expired() {
  if (state_ != State::clearing) return disconnect(CallCause::timer_expiry);
  release_sent_ ? end(outcome_.normal) : release();
}

void CircuitLeg::receive(const Message& message) {
  std::visit(
      [this]<typename Typed>(const Typed& typed) {
        if constexpr (Typed::kind.protocol == Protocol::cc) {
          const bool ours = state_ != State::none && typed.transaction == (transaction_ ^ cc::to_originator);
          if (ours || std::is_same_v<Typed, cc::Setup>) handle(typed);
        }
      },
      message);
}

void CircuitLeg::handle(const cc::Setup& setup) {
  const auto reply_to = static_cast<std::uint8_t>(setup.transaction ^ cc::to_originator);
  if (state_ != State::none) return radio_.send(cc::ReleaseComplete{reply_to, CallCause{CallCause::user_busy}});
  state_ = State::ringing;
  transaction_ = reply_to;
  release_sent_ = false;
  radio_.send(cc::CallConfirmed{transaction_});
  radio_.send(cc::Alerting{transaction_});
}

void CircuitLeg::handle(const cc::CallProceeding& /*proceeding*/) {
  if (state_ == State::calling) context_.timers.start(Timer::call_control, call_control_timeout);
}

void CircuitLeg::handle(const cc::Alerting& /*alerting*/) {
  if (state_ == State::calling) context_.timers.stop(Timer::call_control);
}

void CircuitLeg::handle(const cc::Connect& /*connect*/) {
  if (state_ != State::calling) return;
  state_ = State::active;
  context_.timers.stop(Timer::call_control);
  radio_.send(cc::ConnectAcknowledge{transaction_});
}

void CircuitLeg::handle(const cc::ConnectAcknowledge& /*acknowledge*/) {
  if (state_ != State::answering) return;
  state_ = State::active;
  context_.timers.stop(Timer::call_control);
}

void CircuitLeg::handle(const cc::Disconnect& request) {
  outcome_.normal = request.cause.value == CallCause::normal_clearing;
  release();
}

void CircuitLeg::handle(const cc::Release& request) {
  radio_.send(cc::ReleaseComplete{transaction_});
  end(request.cause ? request.cause->value == CallCause::normal_clearing : outcome_.normal);
}

void CircuitLeg::handle(const cc::ReleaseComplete& complete) {
  end(complete.cause ? complete.cause->value == CallCause::normal_clearing : outcome_.normal);
}

}  // namespace ecall::nas
