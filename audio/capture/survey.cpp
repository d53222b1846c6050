#include "ecall/audio/capture/survey.h"

#include <algorithm>
#include <cstdio>

#include "ecall/audio/format.h"

namespace ecall::audio::capture {
namespace {

using Streams = std::map<StreamKey, Stream>;

AudioError too_many(const std::string& name, std::size_t limit, const std::string& what) {
  return AudioError{"cannot read " + name + ": it has more than " + std::to_string(limit) + " " + what +
                    "; keep the calls that you need, as with tshark -r IN -Y 'sip || udp.port == PORT' -w OUT"};
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator, std::size_t limit) {
  std::string text;
  for (std::size_t i = 0; i < std::min(parts.size(), limit); ++i) text.append(i > 0 ? separator : "").append(parts[i]);
  return parts.size() > limit ? text + " and " + std::to_string(parts.size() - limit) + " more" : text;
}

std::string ssrc_text(std::uint32_t ssrc) {
  std::array<char, 11> text{};
  std::snprintf(text.data(), text.size(), "0x%08X", ssrc);
  return text.data();
}

struct Census {
  Streams streams;
  std::int64_t cut_packets = 0;
};

Census take_census(PacketFile& file, const std::string& name) {
  Census census;
  Streams& streams = census.streams;
  Signalling signalling;
  const auto drop_lookalikes = [&] {
    std::erase_if(streams, [](const auto& entry) { return !entry.second.is_rtp(); });
    if (streams.size() > max_streams) throw too_many(name, max_streams, "SSRCs");
  };
  while (const auto datagram = file.next()) {
    if (datagram->cut) ++census.cut_packets;
    const auto header = datagram->tcp_sequence ? std::nullopt : rtp::parse_header(datagram->payload);
    if (!header) {
      signalling.add(*datagram);
      continue;
    }
    if (streams.size() == 8 * max_streams) drop_lookalikes();
    Stream& stream = streams[{datagram->flow, header->ssrc}];
    stream.add(*datagram, *header, file.time());
    if (stream.has_new_type()) stream.consult(signalling, datagram->flow);
  }
  drop_lookalikes();
  for (auto& [key, stream] : streams) stream.consult(signalling, key.first);  // media may come before their SDP
  return census;
}

/// The streams of one flow that follow each other.
struct Channel {
  Flow flow;
  std::chrono::microseconds end{};
  std::vector<std::string> ssrcs{};
  std::vector<std::string> codecs{};

  void add(std::uint32_t ssrc, const Stream& stream, const Formats& formats) {
    end = stream.end();
    ssrcs.push_back(ssrc_text(ssrc));
    for (const auto& [type, format] : formats) {
      if (std::ranges::count(codecs, rtp::describe(format)) == 0) codecs.push_back(rtp::describe(format));
    }
  }

  std::string label() const {
    return to_string(flow) + ", SSRC " + joined(ssrcs, " then ", 3) + ", " + joined(codecs, " and ", 3);
  }
};

std::size_t choose_channel(std::vector<Channel>& channels, const Flow& flow, const Stream& stream) {
  constexpr std::chrono::milliseconds overlap{200};
  for (std::size_t i = 0; i < channels.size(); ++i) {
    if (channels[i].flow == flow && channels[i].end <= stream.start() + overlap) return i;
  }
  channels.push_back({flow});
  return channels.size() - 1;
}

std::string why_no_rtp(const PacketFile& file, const Census& census) {
  if (file.packets() == 0) return "the capture has no packets";
  const std::string text = "no RTP stream was found in the capture's " + std::to_string(file.packets()) + " packets";
  if (census.cut_packets > 0) return text + ", and its snap length cut some short: capture them whole (tcpdump -s 0)";
  return text + ": capture the call's UDP media, outside any VPN or tunnel";
}

}  // namespace

Survey survey(PacketFile file, const CaptureOptions& options, const std::string& name) {
  const Census census = take_census(file, name);
  std::multimap<std::chrono::microseconds, const Streams::value_type*> by_start;
  for (const auto& entry : census.streams) by_start.emplace(entry.second.start(), &entry);

  Survey result;
  std::vector<Channel> channels;
  for (const auto& [start, entry] : by_start) {
    const auto& [key, stream] = *entry;
    auto [formats, notes] = stream.judge(options);
    std::string subject = "stream " + to_string(key.first) + " (SSRC " + ssrc_text(key.second) + ") is left out: ";
    if (!formats.empty()) {
      const std::size_t channel = choose_channel(channels, key.first, stream);
      if (std::ssize(channels) > most_channels) throw too_many(name, most_channels, "RTP streams");
      channels[channel].add(key.second, stream, formats);
      result.routes[key] = {channel, std::move(formats)};
      subject = "channel " + std::to_string(channel) + ": ";
    }
    for (const auto& note : notes) result.notes.push_back(subject + note);
  }
  if (by_start.empty()) result.notes.push_back(why_no_rtp(file, census));
  if (!file.damage().empty()) result.notes.insert(result.notes.begin(), file.damage());
  if (channels.empty()) throw AudioError("cannot read " + name + ": " + joined(result.notes, "; ", 4));
  for (const auto& channel : channels) result.labels.push_back(channel.label());
  return result;
}

}  // namespace ecall::audio::capture
