#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "ecall/cli/commands/commands.h"
#include "ecall/cli/parameters/common.h"
#include "ecall/cli/parameters/files.h"
#include "ecall/cli/views/calls.h"
#include "ecall/cli/views/timeline.h"
#include "ecall/lab/live/log_export.h"
#include "ecall/psap/desk/call_json.h"

namespace ecall::cli {
namespace {

constexpr std::uint64_t highest_call = 1'000'000'000'000;

/// In the form that the arguments ask for.
class CallPrinter {
 public:
  explicit CallPrinter(const Arguments& arguments) : json_(arguments.json()), csv_(arguments.has("--csv")) {
    if (csv_) out_.line({{lab::live::log_csv_header()}});
    if (for_a_person()) show_call_heading(out_);
  }

  void print(const psap::CallRecord& call, bool in_full) const {
    if (json_) return out_.json(psap::to_json(call));
    if (csv_) {
      for (const std::string& row : lab::live::log_csv_rows(call)) out_.line({{row}});
      return;
    }
    show_call_line(out_, call);
    if (in_full) show_call_details(out_, call);
  }

 private:
  bool for_a_person() const { return !json_ && !csv_; }

  Console out_;
  bool json_;
  bool csv_;
};

Status run_one_call(const Arguments& arguments, const psap::LogReader& log) {
  const auto id = static_cast<psap::CallId>(parse_number("CALL", arguments.text("CALL"), 1, highest_call));
  const auto call = log.call(id);
  if (!call) throw UsageError(fmt::format("{} has no call {}: leave CALL out to list them", arguments.text("LOG"), id));
  if (!arguments.has("--audio")) {
    CallPrinter(arguments).print(*call, true);
    return Status::success;
  }
  const std::string& file = read_output_name(arguments, "--audio");
  if (would_replace(file, arguments.text("LOG"))) {
    throw UsageError(fmt::format("--audio {} would replace the log: name another", file));
  }
  if (call->audio == modem::Samples{}) {
    report_note(fmt::format("call {} has no audio: `ecall psap --log-audio` logs it", id));
    return Status::negative;
  }
  show_written(arguments, file, lab::live::export_audio(log, id, file));
  return Status::success;
}

Status run_calls(const Arguments& arguments) {
  if (arguments.has("--csv") && (arguments.json() || arguments.has("--audio"))) {
    throw UsageError("--csv goes with neither --json nor --audio: choose one");
  }
  if (arguments.has("--last") && arguments.has("CALL")) throw UsageError("give either CALL or --last");
  const psap::LogReader log(arguments.text("LOG"));
  if (arguments.has("CALL")) return run_one_call(arguments, log);

  const psap::CallId before = arguments.has("--last") ? log.before_last(arguments.number("--last", 1, 1'000'000)) : 0;
  const psap::CallId last = log.before_last(0);  // a busy PSAP must not keep the list going for ever
  const CallPrinter printer(arguments);
  for (auto call = log.call_after(before); call && call->head.call <= last; call = log.call_after(call->head.call)) {
    printer.print(*call, false);
  }
  return Status::success;
}

}  // namespace

Command calls_command() {
  return {
      .name = "calls",
      .summary = "List, show and export the calls of a PSAP's log",
      .parameters = {{.names = "LOG", .value = "", .help = "The file of `ecall psap --log`", .required = true},
                     {"CALL", "", "The number of one call, to show in full"},
                     {"--last", "N", "Only the last N calls"},
                     {"--csv", "", "Print a table with one row for each MSD"},
                     {.names = "--audio", .value = "FILE", .help = "Save the call's audio", .needs = "CALL"}},
      .notes = "The log can be read while a PSAP writes it.",
      .examples = {"ecall calls calls.db", "ecall calls calls.db 7", "ecall calls calls.db --csv > calls.csv",
                   "ecall calls calls.db 7 --audio call.wav"},
      .run = run_calls,
  };
}

}  // namespace ecall::cli
