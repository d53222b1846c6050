#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "ecall/audio/output_file.h"
#include "ecall/cli/commands/commands.h"
#include "ecall/cli/parameters/common.h"
#include "ecall/cli/parameters/files.h"
#include "ecall/cli/views/timeline.h"
#include "ecall/msd/hex.h"
#include "ecall/msd/json.h"

namespace ecall::cli {
namespace {

/// Hex that was pasted with spaces and without quotes arrives as many words.
std::vector<std::uint8_t> read_msd_words(const Arguments& arguments) {
  return read_msd_argument(fmt::format("{}", fmt::join(arguments.all("M"), " ")));
}

Status run_msd_encode(const Arguments& arguments) {
  const auto bytes = read_msd_words(arguments);
  // Hex and binary come through unchecked.
  for (const auto& warning : msd::decode(bytes).warnings) report_note(warning);
  if (arguments.has("--output")) {
    audio::write_whole_file(read_output_name(arguments, "--output"), std::string(bytes.begin(), bytes.end()));
  }
  if (arguments.json()) {
    Console().json({{"hex", msd::to_hex(bytes)}, {"bytes", bytes.size()}});
  } else if (!arguments.has("--output")) {
    Console().line({{msd::to_hex(bytes)}});
  }
  return Status::success;
}

Status run_msd_decode(const Arguments& arguments) {
  const auto decoded = msd::decode(read_msd_words(arguments));
  if (arguments.json()) {
    Console().json(msd::to_json(decoded));
  } else {
    show_msd(Console(), decoded);
  }
  return Status::success;
}

}  // namespace

Command msd_command() {
  const Parameter message{.names = "M", .value = "", .help = "The MSD", .required = true, .many = true};
  const Command encode{
      .name = "encode",
      .summary = "Turn an MSD's fields into hex",
      .parameters = {message, {"-o,--output", "FILE", "Write the bytes to a file instead"}},
      .notes = msd_notes(),
      .examples = {"ecall msd encode msd.json", "ecall msd encode msd.json -o msd.bin"},
      .run = run_msd_encode,
  };
  const Command decode{
      .name = "decode",
      .summary = "Show the fields of an MSD",
      .parameters = {message},
      .notes = msd_notes(),
      .examples = {"ecall msd decode 0324101A01C614A2873C52ABA870010010089AF166285C59A4C86408FE29C16C01054010F010",
                   "ecall msd decode --json msd.bin > msd.json"},
      .run = run_msd_decode,
  };
  return {
      .name = "msd",
      .summary = "Convert a Minimum Set of Data between its fields and its bytes",
      .examples = {"ecall msd encode msd.json", "ecall msd decode msd.bin"},
      .subcommands = {encode, decode},
  };
}

}  // namespace ecall::cli
