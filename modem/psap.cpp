#include "ecall/modem/psap.h"

#include <algorithm>
#include <optional>

#include "ecall/modem/event_list.h"
#include "ecall/modem/receiver.h"
#include "ecall/modem/wire/layout.h"
#include "ecall/modem/wire/waveform.h"

namespace ecall::modem {
namespace {

constexpr int most_starts = 500;
constexpr int ack_repeats = 5;

}  // namespace

class Psap::Procedure {
 public:
  bool transmitting() const { return transmitting_; }

  void request_msd() {
    if (state_ == State::idle) request(State::requesting);
  }

  void send_higher_layer_ack(std::uint8_t value) {
    state_ = State::idle;
    hlack_value_ = value & highest_hlack_value;
    hlacks_due_ = ack_repeats;
  }

  void stop() {
    state_ = State::idle;
    acks_due_ = 0;
    hlacks_due_ = 0;
    message_.reset();
  }

  Events process(FrameIn heard, FrameOut sent) {
    events_.clear();
    for (const Event& event : receiver_.process(heard)) {
      events_.add(event);
      std::visit([this](const auto& one) { hear(one); }, event);
    }
    transmit(sent);
    now_ += Frames{1};
    return events_.view();
  }

 private:
  /// What is wanted from the IVS. Acknowledgements that are due go out first.
  enum class State : std::uint8_t { idle, requesting, receiving, requesting_again };

  void request(State state) {
    state_ = state;
    starts_left_ = most_starts;
  }

  void hear(const ControlHeard& heard) {
    if (heard.reliable && heard.message.type == ControlType::send) request_msd();
  }

  void hear(const SyncHeard& heard) {
    // After a failure, the fragments of the same transmission must not interrupt the STARTs that will restart it.
    if (heard.sync_frame || state_ == State::requesting) state_ = State::receiving;
  }

  void hear(const MsdReceived& /*received*/) {
    state_ = State::idle;
    acks_due_ = ack_repeats;
  }

  void hear(const ReceptionFailed& /*failed*/) {
    if (state_ == State::receiving) request(State::requesting_again);
  }

  void hear(const auto& /*other*/) {}

  void transmit(FrameOut sent) {
    if (!message_) begin_message();
    transmitting_ = message_.has_value();
    if (!message_) {
      std::ranges::fill(sent, 0);
      return;
    }
    if (message_->type != ControlType::hlack && position_ == link_codeword_start) choose_codeword(*message_);
    write_control(*message_, position_, sent);
    position_ += frame_samples;
    if (position_ == control_samples) message_.reset();
  }

  void begin_message() {
    position_ = 0;
    if (acks_due_ == 0 && hlacks_due_ > 0) {
      --hlacks_due_;
      message_ = {ControlType::hlack, hlack_value_};
      events_.add(ControlSent{now_, *message_});
      return;
    }
    if (state_ != State::idle && state_ != State::receiving && starts_left_ == 0) {
      state_ = State::idle;
      events_.add(GaveUp{now_});
    }
    if (acks_due_ > 0 || state_ != State::idle) message_ = {wanted_codeword()};
  }

  ControlType wanted_codeword() const {
    if (acks_due_ > 0) return ControlType::ack;
    return state_ == State::receiving ? ControlType::nack : ControlType::start;
  }

  /// All link-layer messages share their first 16 frames, so the news can be as fresh as this frame.
  void choose_codeword(ControlMessage& message) {
    if (acks_due_ > 0 || state_ != State::idle) message.type = wanted_codeword();
    if (message.type == ControlType::ack) --acks_due_;
    if (message.type == ControlType::start) --starts_left_;
    events_.add(ControlSent{now_ - Samples{position_}, message});
  }

  Receiver receiver_;
  EventList events_;
  Samples now_{};

  State state_ = State::idle;
  int starts_left_ = 0;
  int acks_due_ = 0;
  int hlacks_due_ = 0;
  std::uint8_t hlack_value_ = 0;

  std::optional<ControlMessage> message_;
  int position_ = 0;
  bool transmitting_ = false;
};

Psap::Psap() : procedure_(std::make_unique<Procedure>()) {}
Psap::~Psap() = default;
Psap::Psap(Psap&&) noexcept = default;
Psap& Psap::operator=(Psap&&) noexcept = default;

void Psap::request_msd() noexcept { procedure_->request_msd(); }
void Psap::send_higher_layer_ack(std::uint8_t value) noexcept { procedure_->send_higher_layer_ack(value); }
void Psap::stop() noexcept { procedure_->stop(); }
Events Psap::process(FrameIn heard, FrameOut sent) noexcept { return procedure_->process(heard, sent); }
bool Psap::transmitting() const noexcept { return procedure_->transmitting(); }

}  // namespace ecall::modem
