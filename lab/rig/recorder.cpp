#include "ecall/lab/rig/recorder.h"

#include <algorithm>

namespace ecall::lab::rig {
namespace {

using namespace std::chrono_literals;

/// The soonest that an end can begin `reaction` after the start of `cause` (TS 26.267).
struct Reaction {
  std::string_view cause;
  std::string_view reaction;
  modem::Samples soonest;
};

/// An IVS needs three STARTs. A PSAP chooses a message's codeword when its tone and preamble are already out.
constexpr std::array<Reaction, 3> reactions{
    {{"START", "SYNC", 1200ms}, {"SEND", "START", 400ms}, {"SYNC", "NACK", -60ms}}};

bool is_echo(const Signal& signal) { return signal.from_ivs() != (signal.channel == uplink_channel); }

}  // namespace

Recorder::Recorder(Side tested, std::chrono::sys_time<std::chrono::milliseconds> began)
    : tested_(tested), began_(began) {}

std::chrono::sys_seconds Recorder::date() const {
  return std::chrono::floor<std::chrono::seconds>(began_ + std::chrono::floor<std::chrono::milliseconds>(now_));
}

void Recorder::add_frame(modem::FrameIn ours, modem::FrameIn theirs) {
  if (!analyser_) {
    analyser_ = std::make_unique<Analyser>(0);
    for (const int channel : {uplink_channel, downlink_channel}) analyser_->add_channel(channel, now_);
    analyser_->set_listener([this](const RecordEntry& entry) {
      if (const auto* signal = std::get_if<Signal>(&entry)) measure(*signal);
    });
    evidence_.audio.push_back({now_});
  }
  for (const int channel : {uplink_channel, downlink_channel}) {
    const modem::FrameIn frame = (channel == uplink_channel) == (tested_ == Side::ivs) ? theirs : ours;
    analyser_->process(channel, frame);
    auto& samples = evidence_.audio.back().channels.at(static_cast<std::size_t>(channel));
    samples.insert(samples.end(), frame.begin(), frame.end());
  }
  now_ += modem::Frames(1);
}

void Recorder::add_pause(modem::Samples length) {
  if (analyser_) evidence_.timeline.merge(analyser_->finish());
  analyser_.reset();
  now_ += length;
}

void Recorder::measure(const Signal& signal) {
  if (is_echo(signal) || signal.from_ivs() != (tested_ == Side::ivs)) return;
  for (const Reaction& one : reactions) {
    const auto heard = signals();
    const auto cause = std::ranges::find(heard, one.cause, &Signal::type);
    if (signal.type() != one.reaction || cause == heard.end()) continue;
    const auto unprompted = [&](const Signal& early) {
      return early.type() == one.reaction && early.start < cause->start + one.soonest;
    };
    if (std::ranges::any_of(heard, unprompted)) continue;
    const modem::Samples delay = signal.start - cause->start - one.soonest;
    evidence_.round_trip = std::min(delay, evidence_.round_trip.value_or(delay));
  }
}

void Recorder::add_sip(sip::Tapped packet, const sip::Message& message) {
  const modem::Samples at = stamp();
  for (RecordEntry& entry :
       calls_[std::string(message.headers.value("Call-ID"))].read({at, {}, packet.bytes, message})) {
    if (auto* told = std::get_if<Signalling>(&entry)) told->uplink = packet.sent != (tested_ == Side::ivs);
    evidence_.timeline.add(std::move(entry));
  }
  evidence_.packets.push_back({at, std::move(packet)});
}

void Recorder::remark(std::string text) {
  evidence_.timeline.add(Remark{stamp(), tested_ == Side::ivs ? Side::psap : Side::ivs, {std::move(text)}});
}

std::span<const Signal> Recorder::signals() const {
  return analyser_ ? std::span(analyser_->timeline().signals) : std::span<const Signal>{};
}

Evidence Recorder::finish() {
  add_pause({});
  Timeline& timeline = evidence_.timeline;
  timeline.began = began_;
  timeline.duration = std::max(now_, stamped_);
  // On a mono wire the rig also hears itself, which the analyser takes for a copy and not for an echo.
  std::erase_if(timeline.signals, is_echo);
  std::erase_if(timeline.messages, [](const Message& one) { return one.channel != uplink_channel; });
  return std::move(evidence_);
}

}  // namespace ecall::lab::rig
