#include "ecall/cli/live/end.h"

#include <fmt/core.h>

#include "ecall/audio/writer.h"
#include "ecall/cli/live/controls.h"
#include "ecall/cli/parameters/common.h"
#include "ecall/cli/parameters/files.h"
#include "ecall/cli/parameters/link.h"
#include "ecall/cli/parameters/timer.h"
#include "ecall/cli/views/live.h"

namespace ecall::cli {
namespace {

/// The recording is kept also when an error cuts the call short.
lab::live::CallEnded run_recorded(const std::function<lab::live::CallEnded(const lab::live::CallOptions&)>& run,
                                  lab::live::CallOptions options, audio::Writer& recording) {
  bool begun = false;
  options.tap = [&](modem::FrameIn uplink, modem::FrameIn downlink) {
    recording.write({uplink, downlink});
    begun = true;
  };
  lab::live::CallEnded result;
  try {
    result = run(options);
  } catch (const std::runtime_error&) {
    if (begun) recording.finish();
    throw;
  }
  recording.finish();
  return result;
}

}  // namespace

ReportStream open_report(const Arguments& arguments, const LinkChoice& link) {
  const auto file = arguments.optional_text("--events");
  if (!file || means_standard_stream(*file)) {
    const bool taken = link.takes_stdio || means_standard_stream(arguments.optional_text("--record").value_or(""));
    return {taken ? stderr : stdout, std::fflush};
  }
  ReportStream stream(std::fopen(file->c_str(), "we"), std::fclose);
  if (!stream) throw std::system_error(errno, std::generic_category(), "cannot write " + *file);
  return stream;
}

std::vector<Parameter> live_parameters(const std::vector<Parameter>& own) {
  auto parameters = link_parameters();
  parameters.insert(parameters.end(), own.begin(), own.end());
  parameters.insert(parameters.end(),
                    {mode_parameter(),
                     timer_parameter(),
                     {"--hang-up", "", "Hang up once the transfer is done, or has timed out"},
                     {"--duration", "TIME", "Hang up after this much audio, such as 30s"},
                     {"--speech", "FILE", "A recording to play as the microphone, once the speech opens"},
                     {"--record", "FILE", "Save the uplink (channel 0) and the downlink (channel 1)"},
                     {"--events", "FILE", "Write the report here (default: standard error on stdio, else output)"}});
  return parameters;
}

std::string live_notes() {
  return link_notes() + "\nThe call goes on until the clear-down, the end of the line, --hang-up, --duration or T2.";
}

void check_live_files(const Arguments& arguments, std::vector<std::string_view> inputs) {
  std::vector<std::string_view> keys = std::move(inputs);
  keys.emplace_back("--speech");
  for (const std::string_view output : {"--record", "--events"}) {
    for (const std::string_view key : keys) refuse_replacing(arguments, output, key);
    keys.push_back(output);
  }
  const bool taken = arguments.has("--link") && read_link(arguments).takes_stdio;
  for (const std::string_view key : keys) {
    if (taken && arguments.has(key) && means_standard_stream(arguments.text(key))) {
      throw UsageError(fmt::format("{} is {}, but standard input and output carry the link's audio: name a file", key,
                                   arguments.text(key)));
    }
  }
}

Status run_live_end(const Arguments& arguments, const LiveEnd& end) {
  const LinkChoice choice = read_link(arguments);
  const std::string details = fmt::format("{} mode · link {}", name(read_mode(arguments)), choice.name);
  lab::live::CallOptions options{.requests_at = end.requests_at, .hang_up_after_transfer = arguments.has("--hang-up")};
  if (arguments.has("--duration")) options.duration = parse_time("--duration", arguments.text("--duration"));
  const auto speech = arguments.has("--speech") ? audio::open_source(arguments.text("--speech")) : nullptr;
  options.speech = speech.get();

  std::optional<Controls> controls;  // outlives the recording, which a signal must not cut short
  std::optional<audio::Writer> recording;
  if (arguments.has("--record")) recording.emplace(read_output_name(arguments, "--record"), 2);
  const auto link =
      end.run_without_link ? nullptr : choice.open([&] { return !controls || !controls->wants_to_stop(); });
  const ReportStream report = open_report(arguments, choice);
  controls.emplace(end.side == lab::live::Side::ivs ? Controls::Of::ivs : Controls::Of::psap,
                   is_terminal(report.get()));

  if (end.announce) end.announce(Console(report.get()));
  LiveView view(report.get(), arguments.json());
  view.begin(end.side, details, controls->help());
  options.on_event = [&](const lab::live::Event& event) { view.show(event); };
  options.next_wish = [&] { return controls->next_wish(); };
  options.poll = end.poll;
  const auto run = [&](const lab::live::CallOptions& all) {
    return link ? end.run_call(*link, all) : end.run_without_link(all);
  };
  const auto result = recording ? run_recorded(run, options, *recording) : run(options);
  return result.ok ? Status::success : Status::negative;
}

}  // namespace ecall::cli
