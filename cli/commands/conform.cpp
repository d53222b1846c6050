#include "ecall/lab/report/conform.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "ecall/audio/format.h"
#include "ecall/base/text.h"
#include "ecall/cli/commands/commands.h"
#include "ecall/cli/live/user_input.h"
#include "ecall/cli/parameters/common.h"
#include "ecall/cli/parameters/conform_files.h"
#include "ecall/cli/parameters/rig.h"
#include "ecall/cli/parameters/vehicle.h"
#include "ecall/cli/views/conform.h"
#include "ecall/cli/views/progress_bar.h"
#include "ecall/cli/views/timeline.h"
#include "ecall/lab/conform/registry.h"

namespace ecall::cli {
namespace {

namespace conform = lab::conform;

std::optional<lab::OutsideCommand> read_outside_command(const Arguments& arguments, std::string_view key) {
  const std::chrono::seconds timeout(arguments.number("--timeout", 1, 3600));
  if (!arguments.has(key)) return std::nullopt;
  if (arguments.text(key).find_first_not_of(" \t\r\n") == std::string::npos) {
    throw UsageError(fmt::format("{} is empty: give the shell command that starts the program", key));
  }
  return lab::OutsideCommand{arguments.text(key), timeout};
}

void keep_outside_cases(std::vector<conform::Case>& cases, const conform::Setup& setup) {
  const auto left_out = std::erase_if(cases, [](const conform::Case& one) { return !one.tests_outside; });
  const std::string why = fmt::format("they test the other end, or need more than {}",
                                      setup.rig && setup.rig->has_sip() ? "this link shows" : "audio");
  if (cases.empty()) {
    throw UsageError(
        fmt::format("none of these cases can test the {}: {}. Name others", setup.rig ? "real end" : "program", why));
  }
  if (left_out > 0) report_note(fmt::format("{} left out: {}", count_of(static_cast<int>(left_out), "case"), why));
}

void drop_unnamed_long_cases(std::vector<conform::Case>& cases, std::span<const std::string> names) {
  std::erase_if(cases, [&](const conform::Case& one) {
    const auto is_its_name = [&](const std::string& name) {
      return base::same_ignoring_case(base::trim(name, "/"), one.name);
    };
    if (!one.only_when_named || std::ranges::any_of(names, is_its_name)) return false;
    report_note(fmt::format("{} takes over an hour, and runs only when named", one.name));
    return true;
  });
}

std::optional<location::Place> read_place(const Arguments& arguments) {
  if (!arguments.has("--position")) return std::nullopt;
  const ivs::Position position = parse_position(arguments.text("--position"));
  return location::Place{position.latitude_deg, position.longitude_deg};
}

std::vector<conform::Case> read_cases(const Arguments& arguments, const std::shared_ptr<lab::rig::Rig>& rig) {
  const conform::Setup setup{
      .trials = arguments.number("--trials", 1, 10'000),
      .listening = std::chrono::minutes(arguments.number("--listen", 1, 10'000)),
      .ivs_command = read_outside_command(arguments, "--ivs-command"),
      .psap_command = read_outside_command(arguments, "--psap-command"),
      .vehicle = read_place(arguments),
      .profile = arguments.has("--vehicle") ? std::optional(read_profile(arguments.text("--vehicle"))) : std::nullopt,
      .rig = rig};
  auto cases = conform::select(conform::all_cases(setup), arguments.all("NAME"));
  if (setup.has_outside_end() || rig) keep_outside_cases(cases, setup);
  drop_unnamed_long_cases(cases, arguments.all("NAME"));
  return cases;
}

std::vector<conform::Case> keep_shard(const Arguments& arguments, std::vector<conform::Case> cases) {
  if (!arguments.has("--shard")) return cases;
  const std::string_view text = arguments.text("--shard");
  const auto slash = text.find('/');
  if (slash == std::string_view::npos) throw UsageError(fmt::format("--shard is '{}': use I/N, such as 1/4", text));
  const auto count = parse_number("N of --shard I/N", text.substr(slash + 1), 1, 1000);
  const auto number = parse_number("I of --shard I/N", text.substr(0, slash), 1, count);
  return conform::shard(std::move(cases), static_cast<int>(number), static_cast<int>(count));
}

Status list_cases(const Arguments& arguments, std::span<const conform::Case> cases) {
  const Console out;
  ConformView view(out, cases);
  for (const auto& one : cases) arguments.json() ? out.json(lab::report::to_json(one)) : view.show_case(one);
  note_real_time(cases);
  return Status::success;
}

Status run_conform(const Arguments& arguments) {
  ProgressBar bar("trials");
  std::optional<Interruption> interruption;  // outlives the files, which a signal must not cut short
  std::shared_ptr<lab::rig::Rig> rig;
  if (auto link = read_rig(arguments)) {
    link->tell = [&](const std::string& text) {
      bar.clear();
      report_note(text);
    };
    link->wants_to_stop = [&] { return interruption && interruption->happened(); };
    rig = std::make_shared<lab::rig::Rig>(std::move(*link));
  }
  auto cases = read_cases(arguments, rig);
  if (arguments.has("--list")) return list_cases(arguments, keep_shard(arguments, std::move(cases)));
  if (arguments.has("--pcap") && std::ranges::none_of(cases, &conform::Case::has_signalling)) {
    throw UsageError(
        "--pcap would be empty, as none of these cases has signalling: name a 3GPP case, such as 36.523-1, or use "
        "--evidence");
  }
  conform::RunSettings settings{.seed = read_seed(arguments),
                                .jobs = arguments.has("--jobs") ? arguments.number("--jobs", 1, 1024) : 0,
                                .baseline = read_baseline_for(arguments, cases)};
  cases = keep_shard(arguments, std::move(cases));
  const Console out(check_conform_outputs(arguments));
  prepare_evidence(arguments);
  std::string subject;
  if (rig) {
    rig->open();
    subject = describe_subject(arguments, *rig);
    interruption.emplace();
    note_real_time(cases);
  }

  ConformView view(out, cases);
  std::string evidence_problem;
  settings.on_progress = [&](std::size_t done, std::size_t total) { bar.update(done, total); };
  settings.on_result = [&](const conform::Entry& entry) {
    bar.clear();
    arguments.json() ? out.json(lab::report::to_json(entry)) : view.show_result(entry);
    try {
      if (evidence_problem.empty()) write_evidence(arguments, entry);
    } catch (const audio::AudioError& error) {  // the verdicts of a long run are worth more
      evidence_problem = error.what();
    }
  };
  auto run = conform::run_cases(cases, settings);
  run.subject = subject;
  bar.clear();
  write_conform_outputs(arguments, run);
  if (!arguments.json()) view.show_total(run);
  note_missing_comparisons(run);
  if (!evidence_problem.empty()) throw audio::AudioError(evidence_problem);
  return run.passed() ? Status::success : Status::negative;
}

}  // namespace

Command conform_command() {
  const conform::Setup defaults;
  std::vector<Parameter> parameters{
      {.names = "NAME", .value = "", .help = "A case, or the start of cases' names (default: all)", .many = true},
      {"--list", "", "Show the cases, and run none"},
      {"--trials", "N", "Calls in each case that transfers MSDs", std::to_string(defaults.trials)},
      {"--listen", "MINUTES", "Sound in each false-alarm case", std::to_string(defaults.listening.count())},
      {"--ivs-command", "CMD", "Test this program in place of our IVS"},
      {"--psap-command", "CMD", "Test this program in place of our PSAP"},
      {"--timeout", "SECONDS", "How long the program may take over one frame", "10"},
      {"--vehicle", "FILE", "The vehicle's profile, in JSON, which its MSD has to match"},
      {"--position", "LAT,LON", "Where the vehicle is"},
      seed_parameter(),
      {"-j,--jobs", "N", "Threads (default: one for each core)"},
      {"--shard", "I/N", "Run only every Nth case, from case I on"},
      {"--baseline", "FILE", "Fail a case that is significantly slower than in FILE"},
      {"--save-baseline", "FILE", "Save the transfer times, for --baseline"},
      {"--junit", "FILE", "Write JUnit XML"},
      {"--report", "FILE", "Write an HTML report, with plots and ladder diagrams"},
      {"--pcap", "FILE", "Write the NAS and SIP messages of the 3GPP cases, for Wireshark"}};
  std::ranges::move(rig_parameters(), std::back_inserter(parameters));
  return {
      .name = "conform",
      .summary = "Run test cases",
      .parameters = std::move(parameters),
      .notes =
          "The results depend on the seed, and never on --jobs or --shard.\n"
          "A program's CMD runs in the shell, once for each call. It reads a frame (320 bytes, 16-bit little-endian) "
          "and writes one.\n"
          "In it, {msd} stands for the payload in hex, and {mode} for push or pull.\n"
          "In a trigger's CMD, {trigger} stands for manual, automatic or test, and {address} for our HOST:PORT.\n"
          "Some cases place emergency calls. Never point a link, or the unit, at a live emergency service.",
      .examples = {"ecall conform modem --report report.html", "ecall conform modem/campaign/gsm-fr --trials 100",
                   "ecall conform 34.123-1 36.523-1 --pcap cases.pcap",
                   "ecall conform 51.010-1 --position 48.1372,11.5756",
                   "ecall conform --ivs-command 'ecall ivs --link stdio --msd {msd}'",
                   "ecall conform ng --ivs-link sip:192.0.2.1:5060 --ivs-trigger at:/dev/ttyUSB2 --report unit.html",
                   "ecall conform ng application --psap-link sip:192.0.2.7:5060 --evidence calls",
                   "ecall conform modem --save-baseline good.json",
                   "ecall conform modem --baseline good.json --shard 1/4 --junit shard-1.xml"},
      .run = run_conform,
  };
}

}  // namespace ecall::cli
