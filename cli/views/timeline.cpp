#include "ecall/cli/views/timeline.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <utility>

#include "ecall/audio/format.h"
#include "ecall/lab/wording.h"
#include "ecall/msd/describe.h"
#include "ecall/msd/hex.h"

namespace ecall::cli {
namespace {

using lab::label_of;

constexpr std::size_t ivs_column_width = 20;
constexpr std::size_t arrow_column_width = 15;

using Ladder = std::multimap<modem::Samples, Rung>;

/// Goes beside the transmission's own rung if there is one. On a rung of its own it would often follow its ACK, whose
/// tone starts before the PSAP has chosen the codeword.
void mark_received(Ladder& ladder, const lab::Message& message) {
  constexpr modem::Frames tolerance{1};
  const auto& reception = message.reception;
  const auto last = ladder.upper_bound(reception.start + tolerance);
  const auto sync = std::find_if(ladder.lower_bound(reception.start - tolerance), last, [&](const auto& entry) {
    return entry.second.channel == message.channel && entry.second.psap.text.empty();
  });
  if (sync != last) {
    sync->second.psap = {"✓ received at " + format_seconds(reception.decoded), Style::good};
  } else {
    ladder.emplace(reception.decoded,
                   Rung{.channel = message.channel, .psap = {"✓ received without its sync frame", Style::good}});
  }
}

Ladder ladder_of(const lab::Timeline& timeline) {
  Ladder ladder;
  for (const auto& burst : lab::fold_repeats(timeline.signals))
    ladder.emplace(burst.first.start, rung_of(burst.first, label_of(burst)));
  for (const auto& [channel, failure] : timeline.failures) {
    const Cell label{fmt::format("✗ no MSD: {}", label_of(failure.cause)), Style::warning};
    ladder.emplace(failure.at, Rung{.channel = channel, .psap = label});
  }
  for (const auto& message : timeline.messages) mark_received(ladder, message);
  return ladder;
}

void show_ladder(const Console& out, const lab::Timeline& timeline, bool with_channels) {
  const auto ladder = ladder_of(timeline);
  if (ladder.empty()) return;
  show_ladder_heading(out, with_channels);
  for (const auto& [time, rung] : ladder) {
    show_rung(out, format_seconds(time), rung, with_channels ? fmt::format("{:<10}", rung.channel) : "");
  }
}

void show_rows(const Console& out, const std::vector<msd::Row>& rows, const std::vector<std::string>& warnings) {
  const msd::Row warning_row{"Warning", ""};
  std::size_t width = warning_row.label.size();
  for (const auto& row : rows) width = std::max(width, row.label.size());
  for (const auto& row : rows) out.line({{"  " + row.label, Style::faint, width + 5}, {row.value}});
  for (const auto& warning : warnings) out.line({{"  " + warning_row.label, Style::warning, width + 5}, {warning}});
}

/// The bytes without the zeros at their end, in rows that fit a terminal.
std::vector<msd::Row> byte_rows(std::span<const std::uint8_t> bytes) {
  constexpr std::size_t row_bytes = 28;
  while (bytes.size() > 1 && bytes.back() == 0) bytes = bytes.first(bytes.size() - 1);
  std::vector<msd::Row> rows;
  for (std::size_t at = 0; at < bytes.size(); at += row_bytes) {
    rows.push_back({at == 0 ? "Bytes" : "", msd::to_hex(bytes.subspan(at, std::min(row_bytes, bytes.size() - at)))});
  }
  return rows;
}

void show_failure(const Console& out, const lab::Failure& failure) {
  out.line();
  out.line({{"Transfer that gave no MSD", Style::heading}, {", from " + format_seconds(failure.reception.sync.start)}});
  show_rows(out, lab::describe_transfer(failure), {});
}

std::vector<std::string> wrap(std::string_view text, std::size_t width) {
  std::vector<std::string> lines;
  while (text.size() > width && text.rfind(' ', width) != std::string_view::npos) {
    const std::size_t end = text.rfind(' ', width);
    lines.emplace_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  lines.emplace_back(text);
  return lines;
}

Cell mark_of(lab::Severity severity) {
  if (severity == lab::Severity::failure) return {"✗ ", Style::bad};
  return severity == lab::Severity::warning ? Cell{"! ", Style::warning} : Cell{"· ", Style::faint};
}

}  // namespace

Rung rung_of(const lab::Signal& signal, const std::string& label) {
  if (signal.from_ivs()) return {signal.channel, {label, Style::ivs}, {"───────────▶", Style::ivs}};
  return {signal.channel, {}, {"◀───────────", Style::psap}, {label, Style::psap}};
}

void show_rung(const Console& out, const std::string& time, Rung rung, const std::string& channel) {
  rung.ivs.width = ivs_column_width;
  rung.arrow.width = arrow_column_width;
  out.line({{fmt::format("{:>10}   {}", time, channel), Style::faint}, rung.ivs, rung.arrow, rung.psap});
}

void show_ladder_heading(const Console& out, bool with_channels) {
  const Rung heading{.ivs = {"Vehicle (IVS)", Style::heading}, .psap = {"Answering point (PSAP)", Style::heading}};
  out.line();
  show_rung(out, "Time", heading, with_channels ? "Channel   " : "");
}

void show_message(const Console& out, const lab::Message& message) {
  const auto& reception = message.reception;
  const auto rows = message.content ? msd::describe(message.content->msd) : byte_rows(reception.bytes);
  out.line();
  out.line({{message.content ? "Minimum Set of Data" : "Payload that is no MSD", Style::heading},
            {", received at " + format_seconds(reception.decoded)}});
  show_rows(out, rows, message.content ? message.content->warnings : std::vector{message.error});
  out.line();
  show_rows(out, lab::describe_transfer(message), {});
}

void show_transfers(const Console& out, const lab::Timeline& timeline, int channels) {
  show_ladder(out, timeline, channels > 2);
  for (const auto& failure : timeline.failures) show_failure(out, failure);
  for (const auto& message : timeline.messages) show_message(out, message);
}

void show_findings(const Console& out, const std::vector<lab::Finding>& findings) {
  constexpr std::size_t text_width = 84;
  if (findings.empty()) return;
  out.line();
  out.line({{"Diagnosis", Style::heading}});
  for (const auto& finding : findings) {
    std::string time = finding.at ? format_seconds(*finding.at) : "";
    Cell mark = mark_of(finding.severity);
    for (const auto& text : wrap(finding.text, text_width)) {
      out.line(
          {{fmt::format("{:>10}   ", std::exchange(time, "")), Style::faint}, std::exchange(mark, {"  "}), {text}});
    }
  }
}

void show_timeline(const Console& out, const lab::Timeline& timeline, int channels) {
  show_transfers(out, timeline, channels);
  show_findings(out, lab::diagnose(timeline));
}

void show_msd(const Console& out, const msd::Decoded& decoded) {
  out.line({{"Minimum Set of Data", Style::heading}});
  show_rows(out, msd::describe(decoded.msd), decoded.warnings);
}

void show_written(const Arguments& arguments, const std::string& file, modem::Samples length) {
  if (arguments.json()) {
    Console().json({{"file", file}, {"duration_s", modem::to_seconds(length)}});
  } else if (file != audio::standard_stream) {
    Console(stderr).line({{fmt::format("Wrote {} of audio to {}", format_seconds(length), file)}});
  }
}

}  // namespace ecall::cli
