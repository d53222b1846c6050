// The JSON form of an MSD, as docs/msd.md gives it.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string_view>

#include "ecall/msd/codec.h"
#include "ecall/msd/error.h"
#include "ecall/msd/msd.h"

namespace ecall::msd {

nlohmann::ordered_json to_json(const Msd& msd);

/// The same, with the key "warnings" if there are any.
nlohmann::ordered_json to_json(const Decoded& decoded);

/// Throws Error for an unknown or missing key, or an unusable value. Rules that depend on the version, and the size
/// limit, are left to encode().
Msd from_json(const nlohmann::ordered_json& json);

/// from_json() on UTF-8 text. Also throws Error for bad syntax, a duplicate key or deep nesting.
Msd parse_json(std::string_view text);

}  // namespace ecall::msd
