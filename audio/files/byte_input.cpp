#include "ecall/audio/files/byte_input.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <utility>

#include "ecall/audio/format.h"
#include "ecall/audio/names.h"

namespace ecall::audio {

ByteInput::ByteInput(const std::filesystem::path& file)
    : name_(file == standard_stream ? "standard input" : utf8_name(file)) {
  stream_.reset(file == standard_stream ? fdopen(dup(STDIN_FILENO), "rb") : std::fopen(file.c_str(), "rb"));
  if (!stream_) fail(std::generic_category().message(errno));
  if (isatty(fileno(stream_.get())) != 0) throw AudioError(name_ + " is a terminal: pipe audio in, or name a file");
  std::error_code ignored;
  is_file_ = file != standard_stream && is_regular_file(file, ignored);
}

std::string_view ByteInput::peek(std::size_t count) {
  if (const std::size_t held = buffer_.size() - taken_; held < count) {
    buffer_.erase(0, std::exchange(taken_, 0));
    buffer_.resize(count);
    buffer_.resize(held + std::fread(&buffer_[held], 1, count - held, stream_.get()));
    if (std::ferror(stream_.get()) != 0) fail(std::generic_category().message(errno));
  }
  return std::string_view(buffer_).substr(taken_, count);
}

std::string_view ByteInput::take(std::size_t count) {
  const auto bytes = peek(count);
  taken_ += bytes.size();
  position_ += bytes.size();
  return bytes;
}

void ByteInput::skip(std::uint64_t count) {
  while (count > 0 && !peek(1).empty()) count -= take(std::min<std::uint64_t>(count, 65536)).size();
}

void ByteInput::fail(const std::string& why) const { throw AudioError("cannot read " + name_ + ": " + why); }

Spool::Spool(std::string name) : name_(std::move(name)) {
  const char* folder = std::getenv("TMPDIR");
  std::string pattern = std::string(folder != nullptr && *folder != '\0' ? folder : "/tmp") + "/ecall-XXXXXX";
  const int descriptor = mkstemp(pattern.data());
  if (descriptor < 0) fail();
  unlink(pattern.c_str());
  stream_.reset(fdopen(descriptor, "wb"));
  if (!stream_) fail();
}

void Spool::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), stream_.get()) != bytes.size()) fail();
}

std::filesystem::path Spool::path() const {
  if (std::fflush(stream_.get()) != 0) fail();
  return "/dev/fd/" + std::to_string(fileno(stream_.get()));
}

void Spool::fail() const {
  const std::string cause = std::generic_category().message(errno);
  throw AudioError("cannot make a temporary copy of " + name_ + " (" + cause + "): set TMPDIR to a folder with room");
}

}  // namespace ecall::audio
