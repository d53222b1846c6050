#pragma once

#include "ecall/audio/source.h"

namespace ecall::audio {

/// The source for whatever libsndfile reads. Callers outside audio/ use open_source().
std::unique_ptr<Source> open_file_source(const std::filesystem::path& file, const std::optional<RawFormat>& raw);

}  // namespace ecall::audio
