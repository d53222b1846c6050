#include <fmt/core.h>

#include "ecall/audio/writer.h"
#include "ecall/base/text.h"
#include "ecall/cli/commands/commands.h"
#include "ecall/cli/parameters/common.h"
#include "ecall/cli/parameters/files.h"
#include "ecall/cli/views/timeline.h"
#include "ecall/modem/signals.h"

namespace ecall::cli {
namespace {

constexpr int most_repeats = 1000;

modem::ControlMessage parse_control_message(std::string_view text) {
  using modem::ControlType;
  for (const auto type : {ControlType::start, ControlType::nack, ControlType::ack, ControlType::send}) {
    if (base::same_ignoring_case(text, name(type))) return {type};
  }
  constexpr std::string_view prefix = "hlack:";
  if (!base::same_ignoring_case(text.substr(0, prefix.size()), prefix)) {
    throw UsageError(
        fmt::format("--message is '{}': use start, nack, ack, send or hlack:V, with V from 0 to 15", text));
  }
  return {ControlType::hlack,
          static_cast<std::uint8_t>(parse_number("hlack's value", text.substr(prefix.size()), 0, 15))};
}

std::vector<std::int16_t> requested_signal(const Arguments& arguments) {
  if (arguments.has("--msd") == arguments.has("--message")) throw UsageError("give either --msd or --message");
  if (const auto message = arguments.optional_text("--message")) {
    return modem::control_signal(parse_control_message(*message), arguments.number("--count", 1, most_repeats));
  }
  return modem::msd_signal(modem::to_payload(read_msd_argument(arguments.text("--msd"))),
                           arguments.has("--robust") ? modem::Mode::robust : modem::Mode::fast,
                           arguments.number("--versions", 1, most_repeats));
}

Status run_encode(const Arguments& arguments) {
  const auto& file = read_output_name(arguments, "--output");
  const auto signal = requested_signal(arguments);
  audio::Writer writer(file, 1);
  writer.write({signal});
  writer.finish();
  show_written(arguments, file, modem::Samples(signal.size()));
  return Status::success;
}

}  // namespace

Command encode_command() {
  return {
      .name = "encode",
      .summary = "Write the signal of an MSD or of control messages, with nothing before or after",
      .parameters =
          {{"--msd", "M", "The bytes to send, valid or not"},
           {.names = "--robust", .value = "", .help = "Use the robust mode, not the fast one", .needs = "--msd"},
           {.names = "--versions", .value = "N", .help = "Redundancy versions", .fallback = "8", .needs = "--msd"},
           {"--message", "TYPE", "start, nack, ack, send or hlack:V, with V from 0 to 15"},
           {.names = "--count", .value = "N", .help = "Messages in a row", .fallback = "1", .needs = "--message"},
           {.names = "-o,--output", .value = "FILE", .help = "Its extension picks the format", .required = true}},
      .notes = msd_notes(),
      .examples = {"ecall encode --msd msd.json --versions 2 -o msd.wav",
                   "ecall encode --message start --count 5 -o start.flac"},
      .run = run_encode,
  };
}

}  // namespace ecall::cli
