#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace ecall::audio {

struct CloseStream {
  void operator()(std::FILE* stream) const { std::fclose(stream); }
};

/// A file or a pipe, read once from start to end. It waits for no more bytes than are asked for, so that live audio
/// passes at once. Every failure throws AudioError.
class ByteInput {
 public:
  /// `-` is standard input.
  explicit ByteInput(const std::filesystem::path& file);

  /// What messages call it.
  const std::string& name() const { return name_; }

  /// Whether its path can be opened again, to read it in any order.
  bool is_file() const { return is_file_; }

  /// These give fewer bytes only at the end. The view lasts until the next call.
  std::string_view peek(std::size_t count);
  std::string_view take(std::size_t count);
  void skip(std::uint64_t count);

  std::uint64_t position() const { return position_; }

  /// Throws "cannot read NAME: why".
  [[noreturn]] void fail(const std::string& why) const;

 private:
  std::string name_;
  std::unique_ptr<std::FILE, CloseStream> stream_;
  bool is_file_ = false;
  std::string buffer_;
  std::size_t taken_ = 0;  ///< of buffer_
  std::uint64_t position_ = 0;
};

/// A copy on disk, for readers that must seek. It has no name in any folder, so it goes however the program ends.
class Spool {
 public:
  /// `name` is that of the original.
  explicit Spool(std::string name);

  void write(std::string_view bytes);

  /// Opens the copy, for as long as this object lives.
  std::filesystem::path path() const;

 private:
  [[noreturn]] void fail() const;

  std::string name_;
  std::unique_ptr<std::FILE, CloseStream> stream_;
};

}  // namespace ecall::audio
