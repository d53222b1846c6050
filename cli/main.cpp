#include "ecall/cli/commands/commands.h"

int main(int argc, char** argv) {
  return static_cast<int>(ecall::cli::run_program(ecall::cli::program_command(), ECALL_VERSION, argc, argv));
}
