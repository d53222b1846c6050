#include "ecall/cli/commands/commands.h"

namespace ecall::cli {

Command program_command() {
  return {
      .name = "ecall",
      .summary = "The open test bench for eCall",
      .notes = "Exit status: 0 success; 1 the answer is no (no MSD, a failed call); 2 bad arguments or input.",
      .examples = {"ecall loopback", "ecall decode call.wav", "ecall decode --help"},
      .subcommands = {loopback_command(), decode_command(), encode_command(), msd_command(), bridge_command(),
                      ivs_command(), psap_command(), calls_command(), devices_command(), conform_command()},
  };
}

}  // namespace ecall::cli
