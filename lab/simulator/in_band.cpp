#include "ecall/lab/simulator/in_band.h"

#include <fmt/core.h>

#include <algorithm>

#include "ecall/modem/signals.h"
#include "ecall/msd/hex.h"

namespace ecall::lab::simulator {
namespace {

constexpr std::string_view speech_path = "amr-12.2";
constexpr std::chrono::seconds longest_signal{20};

template <typename What>
const What* modem_event(const psap::Event& event) {
  return std::get_if<What>(std::get_if<modem::Event>(&event.what));
}

std::string msd_text(const modem::Payload& payload) {
  const msd::DecodeResult read = msd::try_decode(payload);
  if (!read.content) return "no MSD: " + read.error;
  const msd::Msd& content = read.content->msd;
  const auto padding = std::find_if(payload.rbegin(), payload.rend(), [](std::uint8_t byte) { return byte != 0; });
  return fmt::format("MSD (identifier: {}, activation: {}, bytes: {})", content.message_id,
                     content.automatic ? "automatic" : "manual", msd::to_hex({payload.begin(), padding.base()}));
}

}  // namespace

InBand::InBand(SystemSimulator& ss, modem::Initiation mode)
    : ss_(ss),
      start_(ss.now()),
      psap_({.mode = mode}, start_),
      uplink_(speech_path, 1),
      downlink_(speech_path, 2),
      last_sound_(start_) {}

void InBand::run_frame(const Step& step) {
  constexpr int faintest_sound = 300;
  modem::Frame frame{};
  ss_.exchange_audio(step, to_ue_, frame);
  uplink_.process(frame, frame);
  if (std::ranges::max(frame) > faintest_sound) last_sound_ = ss_.now();
  psap_.process(frame, frame);
  psap_.advance_to(ss_.now());
  downlink_.process(frame, to_ue_);
  std::ranges::move(psap_.take_events(), std::back_inserter(events_));
}

psap::Event InBand::await(const Step& step, const std::string& expected,
                          const std::function<bool(const psap::Event&)>& is) {
  for (const Time begun = ss_.now(); ss_.now() < begun + longest_signal; run_frame(step)) {
    while (!events_.empty() && !is(events_.front())) events_.pop_front();
    if (!events_.empty()) return events_.front();
  }
  ss_.fail(step, fmt::format("{} within {} s", expected, longest_signal.count()),
           last_sound_ > ss_.now() - longest_signal ? "other sound" : "silence");
}

void InBand::expect_send(const Step& step) {
  await(step, "SEND", [](const psap::Event& event) {
    const auto* heard = modem_event<modem::ControlHeard>(event);
    return heard != nullptr && heard->reliable && heard->message.type == modem::ControlType::send;
  });
  ss_.note(step, Line::Kind::uplink, "SEND", "in-band");
}

void InBand::send(const Step& step, modem::ControlType type) {
  const std::string label(name(type));
  await(step, "cause to send " + label, [type](const psap::Event& event) {
    const auto* sent = modem_event<modem::ControlSent>(event);
    return sent != nullptr && sent->message.type == type;
  });
  ss_.note(step, Line::Kind::downlink, label, "in-band");
}

void InBand::expect_sync_frame(const Step& step) {
  await(step, "a sync frame", [](const psap::Event& event) {
    const auto* heard = modem_event<modem::SyncHeard>(event);
    return heard != nullptr && heard->sync_frame;
  });
  ss_.note(step, Line::Kind::uplink, "Sync frame", "in-band");
}

void InBand::expect_msd(const Step& step, const nas::Bytes& expected) {
  const psap::Event event = await(step, "an MSD with a good CRC", [](const psap::Event& one) {
    return std::holds_alternative<psap::MsdArrived>(one.what);
  });
  const modem::Payload& came = std::get<psap::MsdArrived>(event.what).reception.bytes;
  const modem::Payload wanted = modem::to_payload(expected);
  if (came != wanted) ss_.fail(step, msd_text(wanted), msd_text(came));
  ss_.note(step, Line::Kind::uplink, "MSD", fmt::format("in-band over {}: {}", speech_path, msd_text(came)));
}

void InBand::expect_quiet(const Step& step) {
  constexpr Time longer_than_any_gap{500};
  constexpr std::chrono::seconds time_to_stop{3};  // the ACKs take 2 s, and a transmission goes on for 10
  const Time deadline = ss_.now() + time_to_stop;
  while (ss_.now() - last_sound_ < longer_than_any_gap) {
    if (last_sound_ > deadline) ss_.fail(step, fmt::format("silence within {} s", time_to_stop.count()), "more sound");
    run_frame(step);
  }
  ss_.note(step, Line::Kind::at_ue, "The modem stops");
}

void InBand::hold(const Step& step, Time in_all) {
  while (ss_.now() < start_ + in_all) run_frame(step);
}

void pull_msd(SystemSimulator& ss, const Step& step, const nas::Bytes& expected) {
  InBand audio(ss, modem::Initiation::pull);
  audio.send(step, modem::ControlType::start);
  audio.expect_sync_frame(step);
  audio.expect_msd(step, expected);
  audio.send(step, modem::ControlType::ack);
  audio.expect_quiet(step);
  audio.hold(step, std::chrono::seconds(5));
}

}  // namespace ecall::lab::simulator
