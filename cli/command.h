// A command is declared as plain data. Only parser.cpp sees CLI11, which is slow to compile.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ecall/cli/arguments.h"

namespace ecall::cli {

enum class Status : std::uint8_t {
  success = 0,
  negative = 1,  ///< it ran, and the answer is no
  unusable = 2,  ///< bad arguments or input
};

struct Parameter {
  std::string names;  ///< `-o,--output`, or `FILE` for a positional one. The last name is its key in Arguments
  std::string value;  ///< what the help calls an option's value; empty for a flag and a positional parameter
  std::string help;
  std::string fallback{};  ///< the value when it is not given
  bool required = false;
  bool many = false;
  std::string needs{};    ///< the key of an earlier parameter, without which this one makes no sense
  bool repeats = false;   ///< an option that may be given several times, with one value each
  std::string implied{};  ///< the value of an option that is given without one, if it may be
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<Parameter> parameters{};  ///< every command also gets --json
  std::string notes{};                  ///< for the help, below the parameters
  std::vector<std::string> examples;
  Status (*run)(const Arguments&) = nullptr;  ///< null for a command that only groups others
  std::vector<Command> subcommands{};
};

/// Runs the command that the arguments name. An exception becomes a message and Status::unusable.
Status run_program(const Command& program, const std::string& version, int argc, const char* const* argv);

}  // namespace ecall::cli
