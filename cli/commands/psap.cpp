#include "ecall/cli/commands/commands.h"
#include "ecall/cli/live_end.h"
#include "ecall/cli/parameters.h"
#include "ecall/cli/timer_parameter.h"

namespace ecall::cli {
namespace {

Status run_psap(const Arguments& arguments) {
  check_live_files(arguments);
  psap::Settings settings{.mode = read_mode(arguments), .clear_down = arguments.has("--clear-down")};
  read_timers(arguments, nullptr, &settings);

  psap::Application application(settings);
  LiveEnd end{lab::live::Side::psap,
              [&](audio::Link& link, const auto& options) { return lab::live::run_call(application, link, options); }};
  for (const auto& time : arguments.all("--request-at")) end.requests_at.push_back(parse_time("--request-at", time));
  return run_live_end(arguments, end);
}

}  // namespace

Command psap_command() {
  return {
      .name = "psap",
      .summary = "Be the answering point in a live call",
      .parameters = live_parameters({clear_down_parameter(),
                                     {.names = "--request-at",
                                      .value = "TIME",
                                      .help = "Ask for the MSD at this time of the call. Repeatable",
                                      .repeats = true}}),
      .notes = live_notes() + "\nKeys on a terminal: r requests the MSD, c clears down, h hangs up.",
      .examples = {"mkfifo down; ecall ivs --link stdio --events ivs.log <down |\n"
                   "    ecall psap --link stdio --write-first --clear-down >down",
                   "ecall psap --link stdio --mode pull --json <uplink.raw >downlink.raw"},
      .run = run_psap,
  };
}

}  // namespace ecall::cli
