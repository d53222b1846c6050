#include "ecall/cli/parameters.h"

#include <fmt/core.h>

#include <cerrno>
#include <fstream>
#include <iostream>
#include <limits>

#include "ecall/codecs/path.h"
#include "ecall/msd/hex.h"
#include "ecall/msd/input.h"

namespace ecall::cli {
namespace {

std::vector<std::uint8_t> read_msd_stream(std::istream& in, const std::string& name) {
  std::string content(msd::max_input_bytes + 1, '\0');
  if (in) in.read(content.data(), static_cast<std::streamsize>(content.size()));
  if (!in && !in.eof()) throw std::system_error(errno, std::generic_category(), "cannot read " + name);
  content.resize(static_cast<std::size_t>(in.gcount()));
  try {
    return msd::read_message(content);
  } catch (const msd::Error& error) {
    throw std::runtime_error(name + ": " + error.what());
  }
}

}  // namespace

std::vector<std::uint8_t> read_msd_argument(const std::string& argument) {
  if (argument == audio::standard_stream) return read_msd_stream(std::cin, "standard input");
  if (std::error_code ignored; std::filesystem::exists(argument, ignored)) {
    std::ifstream file(argument, std::ios::binary);
    return read_msd_stream(file, argument);
  }
  try {
    // Otherwise a misspelt file name could pass for binary.
    if (!argument.starts_with('{')) msd::parse_hex(argument);
  } catch (const msd::Error& error) {
    throw std::runtime_error(
        fmt::format("there is no file '{}', and it is not hex either: {}", argument, error.what()));
  }
  return msd::read_message(argument);
}

std::string msd_notes() { return "M is a file (JSON fields, hex text or binary), - for standard input, or hex."; }

std::string path_notes() {
  std::string notes = "P is a list of stages, applied in order, separated by commas or spaces:";
  for (const auto& stage : codecs::stage_help()) notes += fmt::format("\n  {:<29} {}", stage.syntax, stage.meaning);
  return notes;
}

Parameter seed_parameter() { return {"--seed", "N", "Picks the lost frames and the noise", "1"}; }

std::uint64_t read_seed(const Arguments& arguments) {
  return parse_number("--seed", arguments.text("--seed"), 0, std::numeric_limits<std::uint64_t>::max());
}

Parameter mode_parameter() { return {"--mode", "push|pull", "push if the IVS begins, pull if the PSAP does", "push"}; }

lab::Initiation read_mode(const Arguments& arguments) {
  return arguments.choice("--mode", {"push", "pull"}) == 0 ? lab::Initiation::push : lab::Initiation::pull;
}

Parameter raw_parameter() {
  return {"--raw", "FORMAT:RATE", "The input has no header. FORMAT: s16le, s16be, alaw or ulaw"};
}

Parameter payload_parameter() {
  return {.names = "--payload",
          .value = "PT=CODEC",
          .help = "An RTP payload type of a capture without SDP, such as 96=amr-wb. Repeatable",
          .repeats = true};
}

audio::SourceOptions read_source_options(const Arguments& arguments) {
  audio::SourceOptions options{.capture = audio::parse_capture_options(arguments.all("--payload"))};
  if (arguments.has("--raw")) options.raw = audio::parse_raw_format(arguments.text("--raw"));
  return options;
}

const std::string& read_output_name(const Arguments& arguments, std::string_view key) {
  if (arguments.json() && arguments.text(key) == audio::standard_stream) {
    throw UsageError(fmt::format("{} is -, but --json needs standard output too: name a file", key));
  }
  return arguments.text(key);
}

}  // namespace ecall::cli
