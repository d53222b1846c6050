#include "ecall/lab/analysis/recording.h"

#include <algorithm>
#include <numeric>

#include "ecall/audio/files/byte_input.h"
#include "ecall/audio/files/content.h"
#include "ecall/audio/names.h"
#include "ecall/lab/analysis/capture_reader.h"
#include "ecall/lab/analysis/second_pass.h"
#include "ecall/lab/record/chapters.h"
#include "ecall/lab/record/wording.h"

namespace ecall::lab {
namespace {

/// `go_on` is asked before each block.
Analysis analyse_audio(audio::Source& source, const AnalysisSettings& settings, std::size_t block_frames,
                       const std::function<bool()>& go_on) {
  constexpr std::size_t frame_length = modem::frame_samples;
  Analyser analyser(source.info().channels);
  if (settings.on_entry) analyser.set_listener([&](const RecordEntry& entry) { settings.on_entry(0, entry); });
  std::vector<int> channels(static_cast<std::size_t>(source.info().channels));
  std::iota(channels.begin(), channels.end(), 0);
  SecondPass second_pass;
  for (audio::Block block; (!go_on || go_on()) && source.read(block, block_frames * frame_length);) {
    const modem::Samples start = analyser.timeline().duration;
    for (const int channel : channels) {
      const std::span<const std::int16_t> samples = block[static_cast<std::size_t>(channel)];
      for (std::size_t at = 0; at < samples.size(); at += frame_length) {
        analyser.process(channel, samples.subspan(at, std::min(frame_length, samples.size() - at)));
      }
    }
    second_pass.add(block, analyser.timeline());
    if (settings.on_audio) settings.on_audio({0, start, channels, block, analyser.timeline()});
  }
  FoundCall whole{.timeline = analyser.finish()};
  if (second_pass.mend(whole.timeline) && settings.on_entry) {
    for (const Message& message : whole.timeline.messages) settings.on_entry(0, message);
  }
  whole.findings = diagnose(whole.timeline, settings.expected);
  Analysis analysis{{}, source.info(), {}};
  analysis.timeline.duration = whole.timeline.duration;
  if (settings.on_call) settings.on_call(std::move(whole));
  return analysis;
}

Analysis analyse_input(const std::filesystem::path& file, const AnalysisSettings& settings) {
  audio::SourceOptions options = settings.source;
  options.fit_level = true;
  std::error_code ignored;
  const bool on_disk = file != audio::standard_stream && is_regular_file(file, ignored);
  // A pipe ends where the user stops it, and what has come is still read. A file is simply left.
  const std::function<bool()> go_on = on_disk ? options.keep_reading : nullptr;
  std::function<void()> on_idle;
  audio::ByteInput input(file, [&] {
    if (on_idle) on_idle();
    return on_disk || !options.keep_reading || options.keep_reading();
  });
  if (is_directory(file, ignored) ||
      audio::content_by_signature(input.peek(audio::signature_bytes)).container != audio::Container::capture)
    return analyse_audio(*audio::open_source(file, std::move(input), options), settings, on_disk ? 25 : 5, go_on);
  return read_capture(std::move(input), settings, go_on, on_disk ? nullptr : &on_idle);
}

}  // namespace

bool FoundCall::has_payload() const {
  return std::ranges::any_of(timeline.messages,
                             [](const Message& one) { return one.via == Via::in_band || one.content; });
}

bool FoundCall::succeeded() const {
  if (kind != Kind::trace) return has_payload();
  return (has_payload() || has_ecall(timeline)) &&
         std::ranges::count(findings, Severity::failure, &Finding::severity) == 0;
}

std::string describe(const FoundCall& call) {
  constexpr std::size_t longest = 100;
  if (call.kind == FoundCall::Kind::trace)
    return "NAS trace · " + clock_time(call.timeline.duration) + " · " +
           count_of(static_cast<int>(call.timeline.signalling.size()), "message");
  std::string text =
      (call.timeline.signalling.empty() ? "Streams with no SIP · at " : "SIP · at ") + clock_time(call.start);
  if (!call.caller.empty()) text += " · from " + call.caller.substr(0, longest);
  return call.request_uri.empty() ? text : text + " · to " + call.request_uri.substr(0, longest);
}

Analysis analyse_calls(const std::filesystem::path& file, const AnalysisSettings& settings) {
  Analysis analysis = analyse_input(file, settings);
  analysis.file = audio::utf8_name(file);
  return analysis;
}

Analysis analyse(const std::filesystem::path& file, audio::SourceOptions options, const Observer& observer) {
  std::vector<FoundCall> calls;
  options.fit_level = true;
  AnalysisSettings settings{.source = options,
                            .on_call = [&calls](FoundCall call) { calls.push_back(std::move(call)); }};
  if (observer) settings.on_audio = [&observer](const HeardAudio& heard) { observer(heard.block, heard.so_far); };
  Analysis analysis =
      observer ? analyse_audio(*audio::open_source(file, options), settings, 25, {}) : analyse_input(file, settings);
  analysis.file = audio::utf8_name(file);
  std::ranges::stable_sort(calls, {}, &FoundCall::number);
  for (const FoundCall& call : calls) analysis.timeline.merge(call.timeline);
  analysis.calls = std::move(calls);
  return analysis;
}

}  // namespace ecall::lab
