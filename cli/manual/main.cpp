#include <fstream>
#include <iostream>

#include "ecall/cli/commands/commands.h"
#include "ecall/cli/manual/manual.h"

namespace {

bool write_text(const char* file, const std::string& text) {
  if (std::ofstream(file) << text << std::flush) return true;
  std::cerr << "cannot write " << file << "\n";
  return false;
}

}  // namespace

int main(int argc, char** argv) {
  using namespace ecall::cli;
  if (argc != 3) {
    std::cerr << "usage: write_manual MAN_PAGE COMPLETION\n";
    return 2;
  }
  const Command program = program_command();
  return write_text(argv[1], man_page(program, ECALL_VERSION)) && write_text(argv[2], bash_completion(program)) ? 0 : 2;
}
