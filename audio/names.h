#pragma once

#include <filesystem>
#include <string>

namespace ecall::audio {

/// The file's name as valid UTF-8. A byte that is none is spelt out, as in `caf\xE9.wav`, so that names stay distinct.
std::string utf8_name(const std::filesystem::path& file);

}  // namespace ecall::audio
