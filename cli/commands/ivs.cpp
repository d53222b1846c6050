#include "ecall/cli/commands/commands.h"
#include "ecall/cli/live_end.h"
#include "ecall/cli/parameters.h"
#include "ecall/cli/timer_parameter.h"
#include "ecall/cli/vehicle_parameters.h"

namespace ecall::cli {
namespace {

Status run_ivs(const Arguments& arguments) {
  check_live_files(arguments, {"--msd", "--vehicle", "--nmea"});
  ivs::Settings settings{.mode = read_mode(arguments)};
  read_timers(arguments, &settings, nullptr);
  const Vehicle vehicle = read_vehicle(arguments);

  ivs::Application application(settings, vehicle.msd);
  application.trigger(vehicle.trigger);
  application.connected();
  LiveEnd end{lab::live::Side::ivs,
              [&](audio::Link& link, const auto& options) { return lab::live::run_call(application, link, options); }};
  if (vehicle.nmea) end.poll = [&] { return vehicle.nmea->poll(); };
  return run_live_end(arguments, end);
}

}  // namespace

Command ivs_command() {
  return {
      .name = "ivs",
      .summary = "Be the vehicle in a live call",
      .parameters = live_parameters(vehicle_parameters()),
      .notes = msd_notes() + "\n" + live_notes() + "\nOn a terminal, the key h hangs up.",
      .examples = {"mkfifo down; ecall ivs --link stdio --hang-up <down | other-psap >down",
                   "ecall ivs --link stdio --vehicle car.json --nmea drive.nmea <downlink.raw >uplink.raw"},
      .run = run_ivs,
  };
}

}  // namespace ecall::cli
