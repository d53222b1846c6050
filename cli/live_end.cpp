#include "ecall/cli/live_end.h"

#include <fmt/core.h>

#include <cctype>
#include <deque>

#include "ecall/audio/writer.h"
#include "ecall/cli/link_parameter.h"
#include "ecall/cli/live_view.h"
#include "ecall/cli/parameters.h"
#include "ecall/cli/timer_parameter.h"
#include "ecall/cli/user_input.h"

namespace ecall::cli {
namespace {

using lab::live::Side;
using lab::live::Wish;

/// Keys and signals, as wishes.
class Controls {
 public:
  explicit Controls(bool with_keys) {
    if (with_keys) keyboard_.emplace();
  }

  std::string help(Side side) const {
    if (!keyboard_ || !keyboard_->active()) return "";
    return side == Side::psap ? "r request the MSD · c clear down · h hang up" : "h hang up";
  }

  /// Keeps the other wishes for next_wish().
  bool wants_to_hang_up() {
    while (const auto key = keyboard_ ? keyboard_->next_key() : std::nullopt) {
      const int letter = std::tolower(static_cast<unsigned char>(*key));
      if (letter == 'r') waiting_.push_back(Wish::request_msd);
      if (letter == 'c') waiting_.push_back(Wish::clear_down);
      hung_up_ = hung_up_ || letter == 'h' || letter == 'q';
    }
    return hung_up_ || interruption_.happened();
  }

  std::optional<Wish> next_wish() {
    if (wants_to_hang_up()) return Wish::hang_up;
    if (waiting_.empty()) return std::nullopt;
    const Wish wish = waiting_.front();
    waiting_.pop_front();
    return wish;
  }

 private:
  Interruption interruption_;  // first, so that no signal ends the program while the terminal is changed
  std::optional<Keyboard> keyboard_;
  std::deque<Wish> waiting_;
  bool hung_up_ = false;
};

bool would_replace(const std::filesystem::path& output, const std::filesystem::path& other) {
  std::error_code ignored;
  if (exists(output, ignored)) return is_regular_file(output, ignored) && equivalent(output, other, ignored);
  return absolute(output, ignored).lexically_normal() == absolute(other, ignored).lexically_normal();
}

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

bool means_standard_stream(const std::string& file) {
  return file == audio::standard_stream || file == "/dev/stdin" || file == "/dev/stdout";
}

void refuse_replacing(const Arguments& arguments, std::string_view output, std::string_view other) {
  if (arguments.has(output) && arguments.has(other) && would_replace(arguments.text(output), arguments.text(other))) {
    throw UsageError(
        fmt::format("{} {} would replace the file of {}: name another", output, arguments.text(output), other));
  }
}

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
      end.run_without_link ? nullptr : choice.open([&] { return !controls || !controls->wants_to_hang_up(); });
  const ReportStream report = open_report(arguments, choice);
  controls.emplace(is_terminal(report.get()));

  if (end.announce) end.announce(Console(report.get()));
  LiveView view(report.get(), arguments.json());
  view.begin(end.side, details, controls->help(end.side));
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
