#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "ecall/cli/commands/commands.h"
#include "ecall/cli/parameters.h"
#include "ecall/cli/views.h"
#include "ecall/lab/json.h"

namespace ecall::cli {
namespace {

void show_analysis(const Console& out, const lab::Analysis& analysis) {
  const auto& [file, source, timeline] = analysis;
  out.line({{file == audio::standard_stream ? "Standard input" : file, Style::heading},
            {fmt::format(" · {} · {} Hz · {}", format_seconds(timeline.duration), source.sample_rate,
                         count_of(source.channels, "channel"))}});
  show_timeline(out, timeline, source.channels);
  if (!timeline.messages.empty()) return;
  const bool nothing = timeline.signals.empty() && timeline.failures.empty();
  out.line();
  out.line({{"✗ No MSD", Style::bad}, {nothing ? ": no eCall modem signal was found." : " was decoded."}});
}

Status decode_file(const Console& out, const std::string& file, const audio::SourceOptions& options, bool json) {
  try {
    const auto analysis = lab::analyse(file, options);
    for (const auto& note : analysis.source.notes) report_note(fmt::format("{}: {}", file, note));
    if (json) {
      out.json(lab::to_json(analysis));
    } else {
      show_analysis(out, analysis);
    }
    return analysis.timeline.messages.empty() ? Status::negative : Status::success;
  } catch (const audio::AudioError& error) {
    report_error(error.what());
    if (json) out.json({{"file", file}, {"error", error.what()}});
    return Status::unusable;
  }
}

Status run_decode(const Arguments& arguments) {
  const auto options = read_source_options(arguments);
  const auto& files = arguments.all("FILE");
  const Console out;
  Status worst = Status::success;
  for (const auto& file : files) {
    if (!arguments.json() && &file != &files.front()) out.line();
    worst = std::max(worst, decode_file(out, file, options, arguments.json()));
  }
  return worst;
}

}  // namespace

Command decode_command() {
  return {
      .name = "decode",
      .summary = "Find every modem message and MSD in recordings",
      .parameters = {{.names = "FILE",
                      .value = "",
                      .help = "Recordings at any rate, with any channels; - is standard input",
                      .required = true,
                      .many = true},
                     raw_parameter(),
                     payload_parameter()},
      .examples = {"ecall decode call.wav", "ecall decode --json --raw alaw:8000 trunk-1.bin trunk-2.bin"},
      .run = run_decode,
  };
}

}  // namespace ecall::cli
