// The man page and the shell completion, made from the table of commands when the program is built.
#pragma once

#include <string>

#include "ecall/cli/command.h"

namespace ecall::cli {

/// In roff, for section 1.
std::string man_page(const Command& program, const std::string& version);

std::string bash_completion(const Command& program);

}  // namespace ecall::cli
