#include "ecall/cli/parameters/conform_files.h"

#include <fmt/format.h>

#include <algorithm>

#include "ecall/audio/format.h"
#include "ecall/audio/output_file.h"
#include "ecall/cli/parameters/files.h"
#include "ecall/cli/parameters/sip.h"
#include "ecall/cli/views/console.h"
#include "ecall/lab/conform/signalling.h"
#include "ecall/lab/network/pcap.h"
#include "ecall/lab/report/conform.h"

namespace ecall::cli {
namespace {

namespace conform = lab::conform;

bool name_one_file(const Arguments& arguments, std::string_view output, std::string_view other) {
  return arguments.has(output) && arguments.has(other) && would_replace(arguments.text(output), arguments.text(other));
}

}  // namespace

/// A baseline that has nothing to say about the cases would pass whatever they do.
std::optional<conform::Baseline> read_baseline_for(const Arguments& arguments, std::span<const conform::Case> cases) {
  if (!arguments.has("--baseline")) return std::nullopt;
  auto baseline = conform::read_baseline(arguments.text("--baseline"));
  if (std::ranges::none_of(cases, [&](const conform::Case& one) { return baseline.cases.contains(one.name); })) {
    throw UsageError(fmt::format("the baseline {} has times for none of these cases: name others, or save a new one",
                                 arguments.text("--baseline")));
  }
  return baseline;
}

std::FILE* check_conform_outputs(const Arguments& arguments) {
  std::FILE* stream = stdout;
  for (const std::string_view key : {"--junit", "--report", "--pcap", "--save-baseline"}) {
    if (!arguments.has(key)) continue;
    const std::filesystem::path file = read_output_name(arguments, key);
    if (file == audio::standard_stream) stream = stderr;
    audio::check_writable(file);
    for (const std::string_view input : with_sip_network_files({"--vehicle"})) refuse_replacing(arguments, key, input);
    if (key == "--save-baseline") continue;
    for (const std::string_view other : {"--report", "--pcap", "--save-baseline", "--baseline"}) {
      if (other == key || (other == "--baseline" && file == audio::standard_stream)) continue;
      if (name_one_file(arguments, key, other)) {
        throw UsageError(fmt::format("{} and {} are both {}: give each its own file", key, other, file.string()));
      }
    }
  }
  return stream;
}

void write_conform_outputs(const Arguments& arguments, const conform::Run& run) {
  const auto write = [&](std::string_view key, const std::string& content) {
    audio::write_whole_file(arguments.text(key), content);
  };
  if (arguments.has("--junit")) write("--junit", lab::report::to_junit(run));
  if (arguments.has("--report")) write("--report", lab::report::to_html(run));
  if (arguments.has("--pcap")) lab::network::write_pcap(arguments.text("--pcap"), conform::joined_trace(run));
  if (!run.passed() && name_one_file(arguments, "--save-baseline", "--baseline")) {
    report_note("the baseline is kept as it was, because the run did not pass");
  } else if (arguments.has("--save-baseline")) {
    write("--save-baseline", conform::format_baseline(run.to_baseline()));
  }
}

}  // namespace ecall::cli
