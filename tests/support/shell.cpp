#include "support/shell.h"

#include <sys/wait.h>

#include <cstdlib>
#include <stdexcept>

#include "support/files.h"

namespace ecall::testing {

Outcome run_shell(const std::filesystem::path& folder, const std::string& line) {
  const ScratchDir streams;
  const std::string whole = "cd " + shell_word(folder) + " && bash -o pipefail -c " + shell_word(line) +
                            " </dev/null >" + shell_word(streams / "out") + " 2>" + shell_word(streams / "err");
  const int status = std::system(whole.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(streams / "out"), read_file(streams / "err")};
}

std::string shell_word(const std::string& text) {
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

std::string xpath_in(const std::filesystem::path& file, const std::string& query) {
  auto outcome =
      run_shell(file.parent_path(), "xmllint --nonet --huge --xpath " + shell_word(query) + " " + shell_word(file));
  if (outcome.status != 0) throw std::runtime_error("xmllint failed on " + query + ": " + outcome.err);
  if (outcome.out.ends_with('\n')) outcome.out.pop_back();
  return outcome.out;
}

}  // namespace ecall::testing
