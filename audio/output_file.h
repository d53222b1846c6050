#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "ecall/base/descriptor.h"

namespace ecall::audio {

/// A file that appears whole or not at all: it is written under a temporary name, and commit() puts it in place.
/// What must not be replaced is written directly: standard output (`-`), a device such as /dev/null, or a FIFO.
/// Every failure throws AudioError.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& file);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  int descriptor() const { return descriptor_.get(); }

  /// Whether a header at the start can be filled in later.
  bool seekable() const;

  void write(std::string_view bytes) const;
  void commit();

  /// Throws "cannot write FILE: why".
  [[noreturn]] void fail(const std::string& why) const;

 private:
  void open_temporary(const std::filesystem::path& file);
  [[noreturn]] void fail_with_errno() const;

  std::string name_;
  std::filesystem::path destination_;
  std::filesystem::path temporary_;  ///< empty when writing directly, and after commit()
  base::Descriptor descriptor_;
};

void write_whole_file(const std::filesystem::path& file, std::string_view bytes);

/// Finds out before long work that its result cannot be written. It leaves nothing behind.
void check_writable(const std::filesystem::path& file);

}  // namespace ecall::audio
