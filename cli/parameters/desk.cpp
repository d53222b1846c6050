#include "ecall/cli/parameters/desk.h"

#include <fmt/core.h>

#include <csignal>
#include <cstdlib>
#include <nlohmann/json.hpp>

#include "ecall/cli/parameters/files.h"

namespace ecall::cli {
namespace {

psap::ConsoleSettings read_console(const Arguments& arguments) {
  psap::ConsoleSettings settings;
  std::string_view port = arguments.text("--http");
  if (const std::size_t colon = port.rfind(':'); colon != std::string_view::npos) {
    const bool bracketed = port.starts_with('[') && port.substr(0, colon).ends_with(']');
    if (colon > 0) settings.host = bracketed ? port.substr(1, colon - 2) : port.substr(0, colon);
    port.remove_prefix(colon + 1);
  }
  settings.port = static_cast<std::uint16_t>(parse_number("the port of --http", port, 0, 65535));
  const char* inherited = std::getenv("ECALL_TOKEN");
  settings.token = arguments.optional_text("--token").value_or(inherited == nullptr ? "" : inherited);
  if (arguments.has("--token") && settings.token.empty())
    throw UsageError("--token is empty: give a secret, or leave it out");
  return settings;
}

void check_log_name(const Arguments& arguments) {
  if (means_standard_stream(arguments.text("--log"))) throw UsageError("a call log is a database: give --log a file");
  for (const std::string_view output : {"--record", "--events"}) refuse_replacing(arguments, output, "--log");
}

}  // namespace

std::vector<Parameter> desk_parameters() {
  return {
      {"--log", "FILE", "Add each call, its events and its MSDs to this call log"},
      {.names = "--log-audio", .value = "", .help = "Log each call's audio too", .needs = "--log"},
      {"--http", "[HOST:]PORT", "Serve the console, on 127.0.0.1 unless HOST is given. Port 0 takes a free one"},
      {.names = "--token",
       .value = "TOKEN",
       .help = "The console's secret, required off loopback (default: $ECALL_TOKEN)",
       .needs = "--http"},
  };
}

lab::live::Desk open_desk(const Arguments& arguments) {
  lab::live::DeskSettings settings{.log_audio = arguments.has("--log-audio")};
  if (arguments.has("--http")) settings.console = read_console(arguments);
  if (arguments.has("--log")) {
    check_log_name(arguments);
    settings.log = arguments.text("--log");
    std::signal(SIGXFSZ, SIG_IGN);  // a limit on the size of files is then a full disk, and ends no call
  }
  return lab::live::Desk(settings);
}

void announce_console(const Console& out, const lab::live::Desk& desk, bool json) {
  const auto url = desk.console_url();
  if (!url) return;
  if (json) return out.json({{"time_s", 0.0}, {"type", "CONSOLE"}, {"url", *url}});
  out.line({{"Console: ", Style::faint}, {*url}});
}

}  // namespace ecall::cli
