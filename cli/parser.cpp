#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cerrno>
#include <csignal>
#include <system_error>

#include "ecall/cli/command.h"
#include "ecall/cli/views/console.h"

namespace ecall::cli {
namespace {

std::string key_of(const Parameter& parameter) { return parameter.names.substr(parameter.names.rfind(',') + 1); }

void declare(CLI::App& app, const Parameter& parameter) {
  const std::string help =
      parameter.help + (parameter.fallback.empty() ? "" : " (default: " + parameter.fallback + ")");
  const bool flag = parameter.value.empty() && parameter.names.starts_with('-');
  auto* option = flag ? app.add_flag(parameter.names, help) : app.add_option(parameter.names, CLI::callback_t{}, help);
  option->type_name(parameter.value)->required(parameter.required);
  if (parameter.many) option->expected(1, -1)->allow_extra_args();
  if (!parameter.implied.empty()) option->expected(0, 1)->default_str(parameter.implied);
  if (parameter.repeats) option->take_all();
  if (!parameter.needs.empty()) option->needs(parameter.needs);
}

void declare(CLI::App& app, const Command& command) {
  for (const auto& parameter : command.parameters) declare(app, parameter);
  declare(app, Parameter{"--json", "", "Print JSON, one object a line"});
  app.require_subcommand(0, 1);
  for (const auto& subcommand : command.subcommands) {
    declare(*app.add_subcommand(subcommand.name, subcommand.summary)->group("Commands"), subcommand);
  }
  std::string footer = command.notes.empty() ? "Examples:" : command.notes + "\n\nExamples:";
  for (const auto& example : command.examples) footer += "\n  " + example;
  app.footer(footer);
}

/// The innermost command that the arguments name.
struct Selection {
  const CLI::App* app;
  const Command* command;
  std::string words;
  bool json;
};

Selection select_command(const CLI::App& root, const Command& program) {
  Selection chosen{&root, &program, program.name, root.count("--json") > 0};
  while (!chosen.app->get_subcommands().empty()) {
    chosen.app = chosen.app->get_subcommands().front();
    chosen.command = &*std::ranges::find(chosen.command->subcommands, chosen.app->get_name(), &Command::name);
    chosen.words += " " + chosen.command->name;
    chosen.json = chosen.json || chosen.app->count("--json") > 0;
  }
  return chosen;
}

Arguments collect_arguments(const Selection& chosen) {
  Arguments::Values values;
  values["--json"].resize(chosen.json ? 1 : 0);
  for (const auto& parameter : chosen.command->parameters) {
    auto& given = values[key_of(parameter)] = chosen.app->get_option(key_of(parameter))->results();
    if (given.empty() && !parameter.fallback.empty()) given.push_back(parameter.fallback);
  }
  return Arguments(std::move(values));
}

Status parse_and_run(CLI::App& app, const Command& program, int argc, const char* const* argv) {
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& help_or_version) {
    app.exit(help_or_version);
    if (!std::cout.flush()) throw std::system_error(errno, std::generic_category(), "cannot write the output");
    return Status::success;
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
  const Selection chosen = select_command(app, program);
  if (chosen.command->run != nullptr) return chosen.command->run(collect_arguments(chosen));
  std::cerr << app.help();
  return Status::unusable;
}

/// Makes a closed pipe or a limit on file sizes fail the write, so that it is reported and unfinished files are
/// removed. Unlike SIG_IGN, a handler does not pass to the programs that we start.
void survive_failed_writes() {
  for (const int number : {SIGPIPE, SIGXFSZ}) std::signal(number, [](int /*number*/) {});
}

}  // namespace

Status run_program(const Command& program, const std::string& version, int argc, const char* const* argv) {
  survive_failed_writes();
  CLI::App app(program.summary, program.name);
  app.get_formatter()->column_width(32);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.get_formatter()->label("Positionals", "Arguments");
  app.get_formatter()->label("REQUIRED", "(required)");
  app.get_formatter()->label("Needs", "with");
  app.set_help_flag("-h,--help", "Show this help");
  app.set_version_flag("--version", program.name + " " + version, "Show the version");
  declare(app, program);
  try {
    return parse_and_run(app, program, argc, argv);
  } catch (const UsageError& error) {
    report_error(error.what());
    std::cerr << "See '" << select_command(app, program).words << " --help'.\n";
  } catch (const std::exception& error) {
    report_error(error.what());
  }
  return Status::unusable;
}

}  // namespace ecall::cli
