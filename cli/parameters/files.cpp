#include "ecall/cli/parameters/files.h"

#include <fmt/format.h>

#include "ecall/audio/format.h"

namespace ecall::cli {

const std::string& read_output_name(const Arguments& arguments, std::string_view key) {
  if (arguments.json() && arguments.text(key) == audio::standard_stream) {
    throw UsageError(fmt::format("{} is -, but --json needs standard output too: name a file", key));
  }
  return arguments.text(key);
}

bool means_standard_stream(const std::string& file) {
  return file == audio::standard_stream || file == "/dev/stdin" || file == "/dev/stdout";
}

bool would_replace(const std::filesystem::path& output, const std::filesystem::path& other) {
  std::error_code error;
  if (exists(output, error)) {
    return is_regular_file(output, error) &&
           equivalent(output, other == audio::standard_stream ? "/dev/stdin" : other, error);
  }
  const auto resolved = weakly_canonical(absolute(output, error), error);
  return !output.empty() && !error && resolved == weakly_canonical(absolute(other, error), error);
}

void refuse_replacing(const Arguments& arguments, std::string_view output, std::string_view other) {
  if (arguments.has(output) && arguments.has(other) && would_replace(arguments.text(output), arguments.text(other))) {
    throw UsageError(
        fmt::format("{} {} would replace the file of {}: name another", output, arguments.text(output), other));
  }
}

}  // namespace ecall::cli
