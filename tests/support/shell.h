#pragma once

#include <filesystem>
#include <string>

namespace ecall::testing {

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;
};

/// Runs a line of bash in `folder`, with no input. A pipeline fails if any part of it does.
Outcome run_shell(const std::filesystem::path& folder, const std::string& line);

/// The text as one word of a shell line.
std::string shell_word(const std::string& text);

/// What libxml2 finds in the file, which has to be well-formed.
std::string xpath_in(const std::filesystem::path& file, const std::string& query);

}  // namespace ecall::testing
