#include "ecall/audio/source.h"

#include <unistd.h>

#include <cerrno>

#include "ecall/audio/file_source.h"

namespace ecall::audio {
namespace {

/// Names the everyday mistakes, which a decoder would all report as an unknown format.
void check_readable(const std::filesystem::path& file) {
  if (file == standard_stream) {
    if (isatty(STDIN_FILENO) != 0) throw AudioError("standard input is a terminal: pipe audio in, or name a file");
    return;
  }
  const auto refuse = [&](const std::string& why) { throw AudioError("cannot read " + file.string() + ": " + why); };
  if (access(file.c_str(), R_OK) != 0) refuse(std::generic_category().message(errno));
  if (is_directory(file)) refuse("it is a folder; name the recordings in it");
  if (is_regular_file(file) && file_size(file) == 0) refuse("the file is empty");
}

}  // namespace

std::unique_ptr<Source> open_source(const std::filesystem::path& file, const SourceOptions& options) {
  check_readable(file);
  return open_file_source(file, options.raw);
}

}  // namespace ecall::audio
