#include <fmt/core.h>

#include <algorithm>

#include "ecall/lab/record/wording.h"
#include "ecall/lab/report/call.h"
#include "ecall/lab/report/call_plots.h"
#include "ecall/lab/report/page.h"
#include "ecall/msd/hex.h"

namespace ecall::lab::report {
namespace {

using Writer = std::function<void(std::string_view)>;

/// For each file.
constexpr std::size_t most_findings = 200;
constexpr std::size_t most_steps = 300;
constexpr std::size_t most_transfers = 50;

template <typename Entry>
std::span<const Entry> first_of(const std::vector<Entry>& entries, std::size_t most) {
  return std::span(entries).first(std::min(entries.size(), most));
}

Markup verdict_badge(const CallReport& report) {
  return badge(report.succeeded ? Tone::good : Tone::bad, report.verdict);
}

Markup call_figures(const CallReport& report) {
  const Timeline& timeline = report.timeline;
  const auto msds =
      std::ranges::count_if(timeline.messages, [](const Message& one) { return one.content.has_value(); });
  std::vector<Tile> figures;
  const auto add_count = [&figures](std::size_t count, const std::string& thing, const std::string& rest = "",
                                    Tone tone = Tone::plain) {
    figures.push_back({std::to_string(count), thing + (count == 1 ? "" : "s") + rest, tone});
  };
  if (msds > 0 || timeline.chapters.empty())
    add_count(static_cast<std::size_t>(msds), "MSD", " received", msds > 0 ? Tone::good : Tone::bad);
  if (!timeline.signalling.empty()) add_count(timeline.signalling.size(), "signalling message");
  if (const auto in_band = std::ranges::find(timeline.messages, Via::in_band, &Message::via);
      in_band != timeline.messages.end()) {
    const auto& first = in_band->reception;
    const std::string which = timeline.messages.size() > 1 ? " of the first" : "";
    figures.push_back({clock_time(first.decoded - first.start), "transfer time" + which});
    figures.push_back({fmt::format("{:.1f} %", 100 * first.bit_error_rate), "raw bit errors" + which});
  } else if (report.channels > 0) {
    add_count(timeline.signals.size(), "modem message");
    if (timeline.messages.empty()) add_count(timeline.failures.size(), "failed transfer");
  }
  const auto problems =
      std::ranges::count_if(report.findings, [](const Finding& one) { return one.severity != Severity::note; });
  add_count(static_cast<std::size_t>(problems), "problem", " found", problems > 0 ? Tone::warning : Tone::plain);
  return tiles(figures);
}

Markup diagnosis_section(const std::vector<Finding>& findings) {
  if (findings.empty()) return section("Diagnosis", "Nothing irregular was found.", {});
  Markup rows;
  for (const auto& [severity, code, at, text] : first_of(findings, most_findings)) {
    const Tone tone =
        severity == Severity::failure ? Tone::bad : (severity == Severity::warning ? Tone::warning : Tone::plain);
    rows += element("tr", {},
                    element("td", {{"class", "narrow"}}, badge(tone, name(severity))) +
                        element("td", {{"class", "narrow number faint"}}, at ? clock_time(*at) : "") +
                        element("td", {}, text));
  }
  return section("Diagnosis", {}, table({}, rows) + left_out(findings.size(), most_findings, "findings"));
}

std::string what_audio_is_shown(const CallReport& report) {
  const auto& [parts, limit, cut_at] = report.excerpts;
  if (limit == modem::Samples::zero()) {
    return fmt::format("Left out: a page holds {} minutes of audio, from its first {} files.", page_audio_limit.count(),
                       most_files_with_audio);
  }
  modem::Samples shown{};
  for (const auto& part : parts) shown += part.period.end - part.period.start;
  const Timeline& timeline = report.timeline;
  std::string text = parts.empty() ? "There is no audio to show."
                                   : "Each plot is scaled to its own peak. Point at a mark for its times.";
  const modem::Samples length = timeline.duration - report.start;
  if (shown + (timeline.began ? std::chrono::seconds(1) : modem::Samples{}) < length) {
    text += fmt::format(" Of {}, the page shows {} {}.", clock_time(length), clock_time(shown),
                        timeline.has_modem_signal() ? "around the modem's signals" : "from the beginning");
  }
  if (cut_at) {
    text +=
        fmt::format(" Left out: the audio from {} on, past this file's limit of {} seconds for all channels together.",
                    clock_time(*cut_at), limit / std::chrono::seconds(1));
  }
  if (report.channels > static_cast<int>(most_channels_with_audio)) {
    text += fmt::format(" Left out: the audio of all but the first {} channels.", most_channels_with_audio);
  }
  return text;
}

/// The first part is open, and the others unfold.
void write_audio_section(const CallReport& report, const Writer& write) {
  write("<section>");
  write((element("h2", {}, "Audio") + element("p", {{"class", "caption"}}, what_audio_is_shown(report))).str());
  for (const auto& part : report.excerpts.parts) {
    const bool folded = &part != &report.excerpts.parts.front();
    const auto times = fmt::format("{} to {}", clock_time(part.period.start, 0), clock_time(part.period.end, 0));
    if (folded) write("<details>" + element("summary", {}, times).str());
    write(plot_excerpt(part, report.timeline).str());
    if (folded) write("</details>\n");
  }
  write("</section>\n");
}

Markup map_link(const msd::Msd& msd) {
  if (!msd.latitude_mas || !msd.longitude_mas) return {};
  const double latitude = msd::to_degrees(*msd.latitude_mas);
  const double longitude = msd::to_degrees(*msd.longitude_mas);
  if (std::abs(latitude) > 90 || std::abs(longitude) > 180) return {};
  const auto address = fmt::format("https://www.openstreetmap.org/?mlat={0:.6f}&mlon={1:.6f}#map=16/{0:.6f}/{1:.6f}",
                                   latitude, longitude);
  return element("a", {{"href", address}, {"rel", "noreferrer"}}, "Show on OpenStreetMap");
}

Markup field_list(const std::vector<msd::Row>& rows, const Markup& position_link = {}) {
  Markup list;
  for (const auto& [label, value] : rows) {
    list += element("dt", {}, label) + element("dd", {}, value + (label == "Position" ? position_link : Markup()));
  }
  return element("dl", {}, list);
}

Markup message_section(const Message& message) {
  auto rows = message.content ? msd::describe(message.content->msd) : std::vector<msd::Row>{{"Why", message.error}};
  if (message.content) {
    for (const auto& warning : message.content->warnings) rows.push_back({"Warning", warning});
  }
  const Markup bytes = element("summary", {}, "The payload's bytes") + element("pre", {}, msd::to_hex(message.bytes));
  return section(
      message.content ? "Minimum Set of Data" : "Payload that is no MSD",
      fmt::format("Received at {} {}", clock_time(message.reception.decoded),
                  message.via == Via::in_band ? fmt::format("on channel {}", message.channel)
                                              : std::string(carrier_words(message.via))),
      field_list(rows, message.content ? map_link(message.content->msd) : Markup()) + element("details", {}, bytes));
}

Markup transfer_section(const Message& message) {
  if (message.via != Via::in_band) return {};
  return section("Transfer", "What the line did to the signal", field_list(describe_transfer(message)));
}

Markup transfer_section(const Failure& failure) {
  return section("Failed transfer",
                 fmt::format("Ended at {} on channel {}: {}", clock_time(failure.reception.at), failure.channel,
                             label_of(failure.reception.cause)),
                 field_list(describe_transfer(failure)));
}

Markup side_by_side(const Markup& cards) { return element("div", {{"class", "columns"}}, cards); }

Markup chapter_sections(const Timeline& timeline) {
  Markup cards;
  std::size_t told = 0;
  for (const Chapter& chapter : timeline.chapters) {
    const std::vector<lab::Rung> rungs = ladder_of(timeline.signalling_of(chapter));
    if (told < most_steps && (!rungs.empty() || chapter.kind != Chapter::Kind::msd)) {
      cards += section(chapter.title, "At " + clock_text(chapter.at),
                       rungs.empty() ? element("p", {}, "The unit sends nothing.")
                                     : plot_ladder(rungs, "Network", false, most_steps));
      told += rungs.size() + 1;
    } else if (told >= most_steps) {
      return cards + left_out(timeline.chapters.size(), static_cast<std::size_t>(&chapter - timeline.chapters.data()),
                              "chapters");
    }
  }
  return cards;
}

/// A lone MSD stands beside the ladder. Of several, each stands beside its transfer.
Markup exchange_sections(const CallReport& report) {
  const Timeline& timeline = report.timeline;
  const std::vector<lab::Rung> rungs = ladder_of(timeline);
  const Markup steps =
      rungs.empty()
          ? Markup()
          : section("Messages", timeline.signals.empty() ? "" : "A control message stands where its codeword begins",
                    plot_ladder(rungs, "PSAP", report.channels > 2, most_steps));
  Markup cards;
  for (const auto& message : first_of(timeline.messages, most_transfers))
    cards += message_section(message) + transfer_section(message);
  for (const auto& failure : first_of(timeline.failures, most_transfers)) cards += transfer_section(failure);
  if (timeline.messages.size() + timeline.failures.size() == 1) {
    return timeline.failures.empty() ? side_by_side(steps + message_section(timeline.messages.front())) +
                                           transfer_section(timeline.messages.front())
                                     : side_by_side(steps + cards);
  }
  return steps + side_by_side(cards) + left_out(timeline.messages.size(), most_transfers, "payloads") +
         left_out(timeline.failures.size(), most_transfers, "failed transfers");
}

void write_call(const CallReport& report, const Writer& write) {
  if (report.channels > 0 || !report.timeline.signalling.empty()) write(call_figures(report).str());
  write(diagnosis_section(report.findings).str());
  if (report.channels > 0) write_audio_section(report, write);
  write((exchange_sections(report) + chapter_sections(report.timeline)).str());
}

/// The gravest finding, or else who called.
std::string gist_of(const CallReport& report) {
  const auto gravest = std::ranges::max_element(report.findings, {}, &Finding::severity);
  if (gravest != report.findings.end() && gravest->severity != Severity::note) return gravest->text;
  for (const auto& message : report.timeline.messages) {
    if (message.content) return "VIN " + message.content->msd.vin;
  }
  return {};
}

Page overview_of(std::span<const CallReport> reports) {
  Markup rows;
  for (std::size_t number = 1; const auto& report : reports) {
    const Markup link = element("a", {{"href", fmt::format("#file-{}", number++)}}, report.title);
    rows += element("tr", {},
                    element("td", {{"class", "narrow"}}, verdict_badge(report)) +
                        element("td", {{"style", "min-width:14em"}}, link) +
                        element("td", {{"class", "faint"}}, gist_of(report))) +
            "\n";
  }
  const auto good = std::ranges::count(reports, true, &CallReport::succeeded);
  return {
      .title =
          fmt::format("{} {}", reports.size(),
                      std::ranges::any_of(reports, [](const CallReport& one) { return one.timeline.began.has_value(); })
                          ? "calls"
                          : "recordings"),
      .status = badge(good == std::ssize(reports) ? Tone::good : Tone::warning, fmt::format("{} with an MSD", good)),
      .body = section("Overview", {}, table({}, rows))};
}

}  // namespace

Markup call_sections(const CallReport& report) {
  std::string audio;
  if (report.channels > 0) write_audio_section(report, [&](std::string_view piece) { audio += piece; });
  return exchange_sections(report) + Markup::verbatim(std::move(audio));
}

void write_html(std::span<const CallReport> reports, const Writer& write) {
  const bool alone = reports.size() == 1;
  Page page = alone ? Page{reports[0].title, verdict_badge(reports[0]), reports[0].description} : overview_of(reports);
  page.footer =
      "The audio is what the receiver heard, at 8000 Hz. This page loads nothing, and only a click on a map "
      "link sends a position anywhere. It is not a certification.";
  const auto [opening, closing] = frame_of(page);
  write(opening);
  for (std::size_t number = 1; const auto& report : reports) {
    if (!alone) {
      write((element("h2", {{"class", "file"}, {"id", fmt::format("file-{}", number++)}},
                     report.title + " " + verdict_badge(report)) +
             element("p", {{"class", "faint"}}, report.description))
                .str());
    }
    write_call(report, write);
  }
  write(closing);
}

}  // namespace ecall::lab::report
