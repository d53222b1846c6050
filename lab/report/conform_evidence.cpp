#include <fmt/core.h>

#include "ecall/lab/report/call.h"
#include "ecall/lab/report/conform_parts.h"
#include "ecall/lab/rig/evidence.h"

namespace ecall::lab::report {
namespace {

Markup calls_of(const rig::Evidence& evidence, modem::Samples audio_limit) {
  constexpr std::array channels{uplink_channel, downlink_channel};
  ExcerptKeeper keeper(audio_limit);
  for (const auto& [start, block] : evidence.audio) keeper.add(start, channels, block, evidence.timeline);
  return call_sections({.title = "",
                        .verdict = "",
                        .channels = evidence.audio.empty() ? 0 : 2,
                        .timeline = evidence.timeline,
                        .excerpts = keeper.finish(evidence.timeline),
                        .start = evidence.audio.empty() ? modem::Samples{} : evidence.audio.front().start});
}

}  // namespace

Markup violation_list(std::span<const conform::Violation> violations) {
  Markup list;
  for (const conform::Violation& one : violations) {
    const auto row = [](const char* label, const Markup& value) {
      return element("dt", {}, label) + element("dd", {}, value);
    };
    list += element("dl", {},
                    row("Rule", element("code", {}, one.rule) + " · " + one.clause) + row("Expected", one.expected) +
                        row("Came", one.came));
    if (one.message.empty() || (&one != &violations.back() && (&one + 1)->message == one.message)) continue;
    list += element("details", {}, element("summary", {}, "The message") + element("pre", {}, one.message));
  }
  return list;
}

Markup evidence_sections(const conform::Run& run) {
  std::ptrdiff_t records = 0;
  for (const auto& entry : run.entries) records += std::ssize(entry.result.evidence);
  Markup sections;
  for (const auto& [tested, result] : run.entries) {
    if (result.evidence.empty()) continue;
    Markup calls;
    for (const auto& evidence : result.evidence)
      calls += calls_of(*evidence, modem::Samples(page_audio_limit) / records);
    sections +=
        element("h2", {{"class", "file"}, {"id", tested.name}}, tested.name + " " + verdict_badge(result.verdict)) +
        element("p", {{"class", "faint"}}, fmt::format("{} · {}", tested.purpose, result.summary)) +
        (result.verdict == conform::Verdict::pass
             ? element("details", {}, element("summary", {}, "Messages, MSD and audio") + calls)
             : calls);
  }
  return sections;
}

}  // namespace ecall::lab::report
