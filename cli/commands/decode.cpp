#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "ecall/audio/folder.h"
#include "ecall/audio/names.h"
#include "ecall/cli/commands/commands.h"
#include "ecall/cli/parameters.h"
#include "ecall/cli/progress_bar.h"
#include "ecall/cli/report_file.h"
#include "ecall/cli/views.h"
#include "ecall/lab/batch.h"
#include "ecall/lab/csv.h"
#include "ecall/lab/json.h"

namespace ecall::cli {
namespace {

void show_analysis(const Console& out, const lab::Analysis& analysis) {
  const auto& [file, source, timeline] = analysis;
  out.line({{file == audio::standard_stream ? "Standard input" : file, Style::heading},
            {fmt::format(" · {} · {} Hz · {}", format_seconds(timeline.duration), source.sample_rate,
                         count_of(source.channels, "channel"))}});
  for (std::size_t i = 0; i < source.labels.size(); ++i) {
    out.line({{fmt::format("  Channel {}: {}", i, source.labels[i]), Style::faint}});
  }
  show_timeline(out, timeline, source.channels);
  if (!timeline.messages.empty()) return;
  const bool nothing = timeline.signals.empty() && timeline.failures.empty();
  out.line();
  out.line({{"✗ No MSD", Style::bad}, {nothing ? ": no eCall modem signal was found." : " was decoded."}});
}

enum class DecodeForm : std::uint8_t { text, json, csv };

DecodeForm read_decode_form(const Arguments& arguments) {
  if (!arguments.has("--csv")) return arguments.json() ? DecodeForm::json : DecodeForm::text;
  if (report_takes_stdout(arguments))
    throw UsageError("--report is -, but --csv needs standard output too: name a file");
  if (arguments.json()) throw UsageError("--csv and --json both need standard output: choose one");
  return DecodeForm::csv;
}

/// A folder without recordings stands for itself, and so gets an error of its own among the results.
std::vector<std::filesystem::path> recordings_in(const std::string& name, bool headerless) {
  if (std::error_code ignored; name == audio::standard_stream || !std::filesystem::is_directory(name, ignored))
    return {name};
  const auto [recordings, others] = audio::list_folder(name, headerless);
  if (!others.empty()) {
    report_note(fmt::format("{}: passed over {} that {} no audio, such as {}", audio::utf8_name(name),
                            count_of(static_cast<int>(others.size()), "file"),
                            others.size() == 1 ? "seems to be" : "seem to be", audio::utf8_name(others.front())));
  }
  return recordings.empty() ? std::vector<std::filesystem::path>{name} : recordings;
}

std::vector<std::filesystem::path> read_recordings(const Arguments& arguments) {
  const auto& names = arguments.all("FILE");
  if (std::ranges::count(names, audio::standard_stream) > 1) {
    throw UsageError("- is given more than once, but standard input can be read only once");
  }
  std::vector<std::filesystem::path> files;
  for (const auto& name : names)
    std::ranges::move(recordings_in(name, arguments.has("--raw")), std::back_inserter(files));
  return files;
}

void show_file_result(const Console& out, const lab::FileResult& result, DecodeForm form) {
  const auto& [file, analysis, error] = result;
  if (analysis) {
    for (const auto& note : analysis->source.notes) report_note(fmt::format("{}: {}", file, note));
  } else {
    report_error(error);
  }
  if (form == DecodeForm::csv) {
    for (const auto& row : lab::csv_rows(result)) out.line({{row}});
  } else if (form == DecodeForm::json && analysis) {
    out.json_text(lab::to_json_text(*analysis));
  } else if (form == DecodeForm::json) {
    out.json({{"file", file}, {"error", error}});
  } else if (analysis) {
    show_analysis(out, *analysis);
  }
}

Status status_of(const lab::FileResult& result) {
  if (!result.analysis) return Status::unusable;
  return result.analysis->timeline.messages.empty() ? Status::negative : Status::success;
}

void show_totals(const Console& out, const std::vector<Status>& statuses) {
  const auto count = [&](Status status) { return std::ranges::count(statuses, status); };
  out.line();
  out.line({{fmt::format("{} files", statuses.size()), Style::heading},
            {fmt::format(": {} decoded, {} without an MSD, {} unusable", count(Status::success),
                         count(Status::negative), count(Status::unusable))}});
}

Status run_decode(const Arguments& arguments) {
  const DecodeForm form = read_decode_form(arguments);
  lab::BatchSettings settings{.source = read_source_options(arguments)};
  if (arguments.has("--jobs")) settings.jobs = arguments.number("--jobs", 1, 1024);
  const auto files = read_recordings(arguments);
  check_report_file(arguments, {files.begin(), files.end()});
  std::vector<lab::report::CallReport> reports(arguments.has("--report") ? files.size() : 0);
  if (!reports.empty()) lab::report::collect_reports(settings, reports);

  const Console out(report_takes_stdout(arguments) ? stderr : stdout);
  ProgressBar bar("files");
  std::vector<Status> statuses;
  if (files.size() > 1) settings.on_progress = [&](std::size_t done, std::size_t total) { bar.update(done, total); };
  settings.on_result = [&](std::size_t index, const lab::FileResult& result) {
    bar.clear();
    if (form == DecodeForm::text && index > 0) out.line();
    show_file_result(out, result, form);
    statuses.push_back(status_of(result));
  };
  if (form == DecodeForm::csv) out.line({{lab::csv_header()}});
  lab::analyse_all(files, settings);
  if (form == DecodeForm::text && files.size() > 1) show_totals(out, statuses);
  if (!reports.empty()) write_report_file(arguments, reports);
  return std::ranges::max(statuses);
}

}  // namespace

Command decode_command() {
  return {
      .name = "decode",
      .summary = "Find every modem message and MSD in recordings",
      .parameters = {{.names = "FILE",
                      .value = "",
                      .help = "Recordings, captures or folders of them; - is standard input",
                      .required = true,
                      .many = true},
                     {"--csv", "", "Print a table, with one row for each MSD"},
                     report_parameter(),
                     {"-j,--jobs", "N", "Files to decode at a time (default: one for each core)"},
                     raw_parameter(),
                     payload_parameter()},
      .examples = {"ecall decode call.wav", "ecall decode --csv recordings/ > calls.csv",
                   "ecall decode --json --raw alaw:8000 trunk-1.bin trunk-2.bin"},
      .run = run_decode,
  };
}

}  // namespace ecall::cli
