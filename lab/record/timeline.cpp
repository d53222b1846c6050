#include "ecall/lab/record/timeline.h"

#include <algorithm>
#include <map>
#include <tuple>

namespace ecall::lab {
namespace {

auto place_of(const Signal& signal) { return std::pair(signal.start, signal.channel); }
auto place_of(const Message& message) { return std::pair(message.reception.decoded, message.channel); }
auto place_of(const Failure& failure) { return std::pair(failure.reception.at, failure.channel); }
auto place_of(const Remark& remark) { return remark.at; }
auto place_of(const Signalling& message) { return message.at; }

/// Events come only a little out of order, so this is nearly an append.
template <typename Entry>
void insert_in_order(std::vector<Entry>& list, Entry entry) {
  const auto earlier = [](const Entry& a, const Entry& b) { return place_of(a) < place_of(b); };
  const auto place = std::upper_bound(list.begin(), list.end(), entry, earlier);
  list.insert(place, std::move(entry));
}

}  // namespace

std::string_view name(Via via) {
  constexpr std::array<std::string_view, 3> names{"in_band", "invite", "info"};
  return names.at(static_cast<std::size_t>(via));
}

Message::Message(int heard_on, const modem::MsdReceived& received) : Message(Via::in_band, {}, received.bytes) {
  channel = heard_on;
  reception = received;
}

Message::Message(Via carrier, modem::Samples at, std::span<const std::uint8_t> sent)
    : via(carrier), bytes(sent.begin(), sent.end()) {
  reception.start = reception.decoded = at;
  std::ranges::copy(sent.first(std::min(sent.size(), reception.bytes.size())), reception.bytes.begin());
  msd::DecodeResult read = msd::try_decode(sent);
  content = std::move(read.content);
  error = std::move(read.error);
}

void Loudness::add(std::span<const std::int16_t> samples) {
  constexpr int full_scale = 32000;  // G.711 stops at 32124
  for (const int sample : samples) {
    peak = std::max(peak, std::abs(sample));
    clipped_samples += std::abs(sample) >= full_scale ? 1 : 0;
  }
}

void Timeline::add(int channel, modem::Events events) {
  for (const auto& event : events) {
    if (const auto* control = std::get_if<modem::ControlHeard>(&event); control != nullptr) {
      insert_in_order(control->reliable ? signals : guesses,
                      Signal{.start = control->start, .channel = channel, .control = control->message});
    } else if (const auto* sync = std::get_if<modem::SyncHeard>(&event); sync != nullptr && sync->sync_frame) {
      insert_in_order(signals, Signal{.start = sync->start, .channel = channel, .mode = sync->mode});
    } else if (const auto* received = std::get_if<modem::MsdReceived>(&event)) {
      insert_in_order(messages, Message(channel, *received));
    } else if (const auto* failed = std::get_if<modem::ReceptionFailed>(&event)) {
      insert_in_order(failures, Failure{channel, *failed});
    }
  }
}

void Timeline::add(RecordEntry entry) {
  const auto lists = std::tie(signals, messages, failures, remarks, signalling);
  std::visit([&]<typename Kind>(Kind& one) { insert_in_order(std::get<std::vector<Kind>&>(lists), std::move(one)); },
             entry);
}

void Timeline::merge(Timeline other) {
  const auto take = [](auto& own, auto& more) {
    for (auto& entry : more) insert_in_order(own, std::move(entry));
  };
  duration = std::max(duration, other.duration);
  take(signals, other.signals);
  take(guesses, other.guesses);
  take(messages, other.messages);
  take(failures, other.failures);
  take(signalling, other.signalling);
  take(remarks, other.remarks);
  for (const Loudness& more : other.loudness) {
    auto own = std::ranges::lower_bound(loudness, more.channel, {}, &Loudness::channel);
    if (own == loudness.end() || own->channel != more.channel) own = loudness.insert(own, {.channel = more.channel});
    own->peak = std::max(own->peak, more.peak);
    own->clipped_samples += more.clipped_samples;
  }
  tones.insert(tones.end(), other.tones.begin(), other.tones.end());
  for (const Leak& more : other.leaks) {
    const auto same = [&](const Leak& own) {
      return own.from_channel == more.from_channel && own.to_channel == more.to_channel;
    };
    if (std::ranges::none_of(leaks, same)) leaks.push_back(more);
  }
}

bool Timeline::has_modem_signal() const {
  return !signals.empty() || !failures.empty() || std::ranges::count(messages, Via::in_band, &Message::via) > 0;
}

std::span<const Signalling> Timeline::signalling_of(const Chapter& chapter) const {
  std::size_t first = 0;
  for (const Chapter* before = chapters.data(); before != &chapter; ++before) first += before->messages;
  return std::span(signalling).subspan(first, chapter.messages);
}

std::vector<Burst> fold_repeats(const std::vector<Signal>& signals) {
  constexpr std::chrono::milliseconds longest_gap{1800};  // three messages lost in a row
  struct Latest {
    std::size_t burst;
    modem::Samples start;
  };
  std::map<std::pair<int, bool>, Latest> latest_by_sender;
  std::vector<Burst> bursts;
  for (const auto& signal : signals) {
    const std::pair sender(signal.channel, signal.from_ivs());
    const auto latest = latest_by_sender.find(sender);
    if (signal.control && latest != latest_by_sender.end() && signal.start - latest->second.start <= longest_gap &&
        bursts[latest->second.burst].first.control == signal.control) {
      ++bursts[latest->second.burst].count;
      latest->second.start = signal.start;
    } else {
      latest_by_sender[sender] = {bursts.size(), signal.start};
      bursts.push_back({signal});
    }
  }
  return bursts;
}

bool RepeatFilter::is_repeat(const Signal& signal) {
  const Signal before = std::exchange(latest_.at(static_cast<std::size_t>(signal.channel)), signal);
  return fold_repeats({before, signal}).size() == 1;
}

}  // namespace ecall::lab
