#pragma once

#include <optional>
#include <string>

#include "ecall/audio/files/byte_input.h"
#include "ecall/audio/files/headers.h"

namespace ecall::audio {

/// The bytes of the samples that follow a header. The length that the header gives is believed only if tags, or
/// nothing, come after it.
class PlainData {
 public:
  PlainData(ByteInput input, const Header& header);

  /// Gives nothing only at the end. The view lasts until the next call.
  std::string_view take(std::size_t most);

  /// Once the data has ended: what was wrong with its length, if anything.
  std::optional<std::string> length_note() const;

  const ByteInput& input() const { return input_; }

 private:
  bool at_trailer();

  ByteInput input_;
  std::optional<std::uint64_t> declared_;
  std::uint64_t file_bytes_;
  std::uint64_t count_ = 0;
};

}  // namespace ecall::audio
