#include "ecall/cli/commands/commands.h"
#include "ecall/cli/live_end.h"
#include "ecall/cli/parameters.h"
#include "ecall/cli/timer_parameter.h"
#include "ecall/msd/example.h"

namespace ecall::cli {
namespace {

Status run_ivs(const Arguments& arguments) {
  check_live_files(arguments, {"--msd"});
  ivs::Settings settings{.mode = read_mode(arguments)};
  read_timers(arguments, &settings, nullptr);
  const auto message = arguments.optional_text("--msd");

  ivs::Application application(settings,
                               ivs::fixed_msd(message ? read_msd_argument(*message) : msd::encode(msd::example())));
  application.trigger(ivs::Trigger::automatic);
  application.connected();
  return run_live_end(arguments, {lab::live::Side::ivs, [&](audio::Link& link, const auto& options) {
                                    return lab::live::run_call(application, link, options);
                                  }});
}

}  // namespace

Command ivs_command() {
  return {
      .name = "ivs",
      .summary = "Be the vehicle in a live call",
      .parameters = live_parameters({{"--msd", "M", "What to send, valid or not (default: an example MSD)"}}),
      .notes = msd_notes() + "\n" + live_notes(),
      .examples = {"mkfifo down; ecall ivs --link stdio --hang-up <down | other-psap >down"},
      .run = run_ivs,
  };
}

}  // namespace ecall::cli
