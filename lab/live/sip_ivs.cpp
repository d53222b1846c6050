#include "ecall/lab/live/sip_ivs.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "ecall/base/text.h"
#include "ecall/sip/status.h"

namespace ecall::lab::live {
namespace {

using WallClock = std::chrono::steady_clock;

constexpr base::Time sip_frame_time = modem::Frames(1);

std::string urn_of(ivs::Trigger trigger) {
  if (trigger == ivs::Trigger::test) return std::string(sip::test_urn);
  return std::string(trigger == ivs::Trigger::manual ? sip::manual_urn : sip::automatic_urn);
}

/// A reason phrase is the peer's text.
std::string tidy_phrase(std::string_view text) { return base::printable(text.substr(0, 100)); }

}  // namespace

SipIvs::SipIvs(ivs::Application& ivs, SipIvsSettings settings)
    : ivs_(ivs),
      settings_(std::move(settings)),
      agent_({.listen = settings_.listen ? *settings_.listen : sip::local_address_for(settings_.psap),
              .most_calls = 2,
              .codecs = settings_.codecs}) {}

CallEnded SipIvs::run(const CallOptions& options) {
  options_ = options;
  now_ = busy_at_ = options.start;
  frame_due_ = WallClock::now();
  std::optional<Ending> ending;
  try {
    while (!ending) ending = ivs_.in_call() ? converse() : wait_a_frame();
  } catch (const std::runtime_error&) {
    leave();
    throw;
  }
  leave();
  const CallEnded end{*ending, ok_};
  tell(end);
  return end;
}

// Between calls

std::optional<Ending> SipIvs::wait_a_frame() {
  pass_on_events();
  if (!ivs_.idle()) busy_at_ = now_;
  if (ivs_.idle() && (called_back_ || now_ - busy_at_ >= settings_.await_callback)) return ending_;
  if (options_.duration && now_ - options_.start >= *options_.duration) return Ending::duration;
  while (const auto wish = options_.next_wish ? options_.next_wish() : std::nullopt) {
    if (*wish == Wish::hang_up) return Ending::hung_up;
  }
  for (std::string& text : options_.poll ? options_.poll() : std::vector<std::string>{}) tell(Note{std::move(text)});

  const modem::Frame silence{};
  if (options_.tap) options_.tap(silence, silence);
  ivs_.advance_to(now_ += sip_frame_time);
  serve_until_next_frame();

  if (call_ == 0 || ivs_.in_call()) return std::nullopt;
  const bool rings = agent_.peer_responded(call_);
  if (const base::Time limit = rings ? settings_.answer_timeout : settings_.response_timeout;
      now_ - dialled_at_ >= limit) {
    fail_to_connect(fmt::format("no {} in {:g} s", rings ? "answer" : "response", modem::to_seconds(limit)));
  }
  return std::nullopt;
}

void SipIvs::pass_on_events() {
  for (auto events = ivs_.take_events(); !events.empty(); events = ivs_.take_events()) {
    for (const ivs::Event& event : events) {
      if (options_.on_event) options_.on_event(to_event(event));
      ok_ = ok_ || std::holds_alternative<ivs::MsdAccepted>(event.what);
      if (const auto* order = std::get_if<ivs::Dial>(&event.what)) dial(order->trigger);
    }
  }
}

void SipIvs::dial(ivs::Trigger trigger) {
  sip::Dial order{settings_.psap};
  if (!settings_.in_band) order = {settings_.psap, urn_of(trigger), ivs_.signal_msd()};
  dialled_at_ = now_;
  try {
    call_ = agent_.dial(order);
  } catch (const sip::SipError& error) {
    fail_to_connect(error.what());
  }
}

void SipIvs::fail_to_connect(std::string reason) {
  hang_up();
  tell(Note{fmt::format("cannot reach {}: {}", to_uri(settings_.psap), std::move(reason))});
  ending_ = Ending::failed;
  ivs_.disconnected(ivs::Release::abnormal);
}

void SipIvs::hang_up() { agent_.hang_up(std::exchange(call_, 0)); }

void SipIvs::leave() {
  constexpr std::chrono::seconds patience{1};
  hang_up();
  const auto until = WallClock::now() + patience;
  while (agent_.clearing() && WallClock::now() < until) agent_.poll(sip_frame_time);
}

// In a call

std::optional<Ending> SipIvs::converse() {
  if (options_.hang_up_after_transfer && ivs_.speech_open() && !called_back_) {
    pass_on_events();
    return Ending::transfer_done;
  }
  CallOptions options = options_;
  options.start = now_;
  if (options.duration) *options.duration -= now_ - options_.start;
  options.on_event = [this](const Event& event) {
    if (options_.on_event && !std::holds_alternative<CallEnded>(event.what)) options_.on_event(event);
  };
  const CallEnded end = run_call(ivs_, *this, options);
  ok_ = ok_ || end.ok;
  const bool silent = std::exchange(media_timed_out_, false);
  ending_ = silent ? Ending::no_media : end.ending;
  busy_at_ = now_;
  hang_up();
  if (end.ending != Ending::line_ended && ivs_.in_call()) return ending_;

  ivs_.disconnected(release_);
  return std::nullopt;
}

bool SipIvs::read(std::span<std::int16_t, audio::link_frame_samples> heard) {
  serve_until_next_frame();
  sip::Media* media = agent_.media(call_);
  if (media == nullptr) return false;
  media->read(heard);
  if (media->frames_without_packet() * sip_frame_time < settings_.media_timeout) return true;
  tell(Note{fmt::format("no RTP for {:g} s: the call has dropped", modem::to_seconds(settings_.media_timeout))});
  release_ = ivs::Release::abnormal;
  media_timed_out_ = true;
  return false;
}

bool SipIvs::write(std::span<const std::int16_t, audio::link_frame_samples> sent) {
  if (sip::Media* media = agent_.media(call_)) media->write(sent);
  now_ += sip_frame_time;
  return true;
}

// SIP

/// Frames lost to a stall are made up, since the peer's packets have kept their times.
void SipIvs::serve_until_next_frame() {
  frame_due_ += sip_frame_time;
  do {
    const auto wait = std::chrono::ceil<base::Time>(frame_due_ - WallClock::now());
    for (const sip::Event& event : agent_.poll(std::max(wait, base::Time{}))) {
      if (event.call == call_ || std::holds_alternative<sip::Incoming>(event.what))
        std::visit([&](const auto& what) { hear(event.call, what); }, event.what);
    }
  } while (WallClock::now() < frame_due_);
}

void SipIvs::hear(sip::CallId call, const sip::Incoming& /*incoming*/) {
  if (!ivs_.incoming_call()) return agent_.refuse(call, sip::status::busy_here, std::nullopt);
  call_ = call;
  dialled_at_ = now_;
  agent_.accept(call, std::nullopt);
  if (agent_.media(call) == nullptr) return;  // Ended follows
  called_back_ = true;
  ivs_.connected();
}

void SipIvs::hear(sip::CallId call, const sip::Answered& answer) {
  const sip::Media* media = agent_.media(call);
  const auto format = media != nullptr ? media->format() : std::nullopt;
  const std::optional<bool> received = settings_.in_band ? std::nullopt : answer.msd_received;
  tell(SipResponse{sip::status::ok, "OK", received, format ? describe(*format) : ""});
  if (!settings_.in_band && !received) tell(Note{"no ack of the MSD: falls back to the in-band modem"});
  if (!received) return ivs_.connected(ivs::Delivery::in_band);
  ivs_.connected(*received ? ivs::Delivery::signalled : ivs::Delivery::turned_down);
}

void SipIvs::hear(sip::CallId /*call*/, const sip::Ended& ended) {
  call_ = 0;
  release_ = ended.normal ? ivs::Release::normal : ivs::Release::abnormal;
  if (ivs_.in_call()) {
    if (!ended.normal) tell(Note{"the call has dropped: " + tidy_phrase(ended.reason)});
    return;
  }
  if (ended.status == 0) return fail_to_connect(ended.reason);
  tell(SipResponse{ended.status, tidy_phrase(ended.reason), ended.msd_received});
  const bool delivered = !settings_.in_band && ended.msd_received == true;
  ending_ = delivered ? Ending::busy : Ending::failed;
  ivs_.disconnected(delivered ? ivs::Release::busy_with_msd : ivs::Release::abnormal);
}

void SipIvs::hear(sip::CallId call, const sip::MsdRequest& /*request*/) {
  pass_on_events();
  tell(SipMsdRequested{});
  agent_.send_msd(call, ivs_.signal_msd());
}

}  // namespace ecall::lab::live
