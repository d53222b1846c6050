#include "ecall/psap/application.h"

#include <algorithm>
#include <utility>

#include "ecall/msd/application_ack.h"

namespace ecall::psap {

MsdArrived read_msd(const modem::MsdReceived& reception) {
  auto [content, error] = msd::try_decode(reception.bytes);
  return {reception, std::move(content), std::move(error)};
}

Application::Application(const Settings& settings, Time answered_at) : settings_(settings) {
  advance_to(answered_at);
  if (settings.mode == modem::Initiation::pull) {
    request_msd();
  } else {
    timers_.start(Timer::t4, settings.t4);
  }
}

std::vector<Event> Application::take_events() { return std::exchange(events_, {}); }

void Application::request_msd() {
  if (phase_ == Phase::active) modem_.request_msd();
}

void Application::clear_down() {
  if (phase_ != Phase::active) return;
  phase_ = Phase::clearing;
  timers_.stop(Timer::t4, Timer::t8);
  modem_.send_higher_layer_ack(msd::clear_down_ack);
}

void Application::advance_to(Time now) {
  timers_.advance_to(now, [this](Timer timer) {
    report(TimerExpired{static_cast<int>(timer)});
    if (timer == Timer::t8) modem_.stop();
  });
}

void Application::process(modem::FrameIn heard, modem::FrameOut sent) {
  modem::Frame line{};
  std::ranges::copy(heard, line.begin());
  std::ranges::fill(sent, 0);
  if (in_call()) {
    // A unit that goes on calling for attention must not hold up the clear-down.
    for (const modem::Event& event : modem_.process(phase_ == Phase::clearing ? modem::Frame{} : line, sent))
      hear(event);
    update_speech();
  }
  if (phase_ == Phase::clearing && !transmitting()) {
    phase_ = Phase::ended;
    report(HangUp{});
  }
  handset_.connect(speech_open_, line, sent);
}

void Application::hear(const modem::Event& event) {
  if (const auto* reception = std::get_if<modem::MsdReceived>(&event)) return hear_msd(*reception);
  report(event);
  const auto* sent = std::get_if<modem::ControlSent>(&event);
  const bool asking = sent != nullptr && (sent->message.type == modem::ControlType::start ||
                                          sent->message.type == modem::ControlType::nack);
  if (asking && phase_ == Phase::active && !timers_.running(Timer::t8)) {
    timers_.stop(Timer::t4);
    timers_.start(Timer::t8, settings_.t8);
  }
}

void Application::hear_msd(const modem::MsdReceived& reception) {
  timers_.stop(Timer::t4, Timer::t8);
  MsdArrived arrived = read_msd(reception);
  if (arrived.content && phase_ == Phase::active) {
    settings_.clear_down ? clear_down() : modem_.send_higher_layer_ack(msd::positive_ack);
  }
  report(std::move(arrived));
}

void Application::update_speech() {
  const bool open = phase_ == Phase::active && !transmitting() && !timers_.running(Timer::t4);
  if (std::exchange(speech_open_, open) != open) report(SpeechChanged{open});
}

}  // namespace ecall::psap
