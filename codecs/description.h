// Internal: from a path's description to its stages.
#pragma once

#include <string_view>

#include "ecall/codecs/stage.h"

namespace ecall::codecs {

struct DescribedPath {
  StagePtr stages;
  bool has_delay = false;
};

/// Throws PathError.
DescribedPath build_path(std::string_view description, std::uint64_t seed);

}  // namespace ecall::codecs
