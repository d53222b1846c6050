#pragma once

#include <string_view>

#include "ecall/nas/usim.h"

namespace ecall::lab::network {

inline constexpr std::size_t max_usim_bytes = 65'536;

/// The USIM of a JSON file in UTF-8 or UTF-16, as docs/registration.md describes it. What is left out is as on the
/// eCall-only test USIM. Throws std::runtime_error, which names the key.
nas::Usim parse_usim(std::string_view content);

}  // namespace ecall::lab::network
