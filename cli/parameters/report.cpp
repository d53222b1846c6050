#include "ecall/cli/parameters/report.h"

#include <fmt/core.h>

#include <fstream>

#include "ecall/audio/output_file.h"
#include "ecall/base/text.h"
#include "ecall/cli/parameters/files.h"

namespace ecall::cli {
namespace {

namespace fs = std::filesystem;

/// `--report *.wav` makes the first recording the report, and then it is no input.
bool holds_something_else(const fs::path& report) {
  std::error_code ignored;
  if (!is_regular_file(report, ignored) || report == "/dev/stdout") return false;
  const auto extension = report.extension().string();
  if (base::same_ignoring_case(extension, ".html") || base::same_ignoring_case(extension, ".htm")) return false;
  std::string line;
  line.resize(std::string_view("<!DOCTYPE html").size());
  std::ifstream(report).read(line.data(), std::ssize(line));
  return !fs::is_empty(report, ignored) && !base::same_ignoring_case(line, "<!DOCTYPE html");
}

}  // namespace

Parameter report_parameter() {
  return {"--report", "FILE", "Write an HTML page with the audio, the messages, the MSD and the diagnosis"};
}

void check_report_file(const Arguments& arguments, const std::vector<std::string>& others) {
  if (!arguments.has("--report")) return;
  const fs::path report = read_output_name(arguments, "--report");
  if (report == audio::standard_stream) return;
  for (const auto& other : others) {
    if (would_replace(report, other)) {
      throw UsageError(
          fmt::format("--report {} would replace a file that this command uses: name another, such as report.html",
                      report.string()));
    }
  }
  if (holds_something_else(report)) {
    throw UsageError(fmt::format(
        "--report {} would replace a file that is no HTML page: name another, such as report.html", report.string()));
  }
  audio::check_writable(report);
}

bool report_takes_stdout(const Arguments& arguments) {
  const auto report = arguments.optional_text("--report");
  return report == audio::standard_stream || report == "/dev/stdout";
}

void write_report_file(const Arguments& arguments, std::span<const lab::report::CallReport> reports) {
  audio::OutputFile file(arguments.text("--report"));
  lab::report::write_html(reports, [&](std::string_view piece) { file.write(piece); });
  file.commit();
}

}  // namespace ecall::cli
