#include "ecall/audio/output_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <random>

#include "ecall/audio/format.h"

namespace ecall::audio {

OutputFile::OutputFile(const std::filesystem::path& file)
    : name_(file == standard_stream ? "standard output" : file.string()) {
  std::error_code ignored;
  if (file.empty()) throw AudioError("the name of the file to write is empty: give one, or - for standard output");
  if (file == standard_stream || file == "/dev/stdout") {
    descriptor_.reset(dup(STDOUT_FILENO));
  } else if (exists(file, ignored) && !is_regular_file(file, ignored)) {
    descriptor_.reset(open(file.c_str(), O_WRONLY | O_CLOEXEC));
  } else {
    open_temporary(file);
  }
  if (!descriptor_.is_open()) fail_with_errno();
}

OutputFile::~OutputFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::open_temporary(const std::filesystem::path& file) {
  std::error_code error;
  destination_ = weakly_canonical(file, error);  // a symbolic link stays one
  if (error) fail(error.message());

  struct stat old {};
  const bool replacing = stat(destination_.c_str(), &old) == 0;
  if (replacing && access(destination_.c_str(), W_OK) != 0) fail_with_errno();

  temporary_ = destination_.parent_path() / (".ecall-" + std::to_string(std::random_device{}()) + ".part");
  descriptor_.reset(open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (replacing && descriptor_.is_open()) fchmod(descriptor(), old.st_mode & 0777);
}

bool OutputFile::seekable() const {
  return lseek(descriptor(), 0, SEEK_CUR) == 0 && (fcntl(descriptor(), F_GETFL) & O_APPEND) == 0;
}

void OutputFile::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const auto written = ::write(descriptor(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail_with_errno();
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void OutputFile::commit() {
  if (close(descriptor_.release()) != 0) fail_with_errno();
  if (!temporary_.empty() && std::rename(temporary_.c_str(), destination_.c_str()) != 0) fail_with_errno();
  temporary_.clear();
}

void OutputFile::fail(const std::string& why) const { throw AudioError("cannot write " + name_ + ": " + why); }

void OutputFile::fail_with_errno() const { fail(std::generic_category().message(errno)); }

void write_whole_file(const std::filesystem::path& file, std::string_view bytes) {
  OutputFile output(file);
  output.write(bytes);
  output.commit();
}

void check_writable(const std::filesystem::path& file) {
  // Opening a FIFO would end its reader's input.
  if (std::error_code ignored; !is_fifo(file, ignored)) const OutputFile probe(file);
}

}  // namespace ecall::audio
