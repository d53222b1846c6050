#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "ecall/msd/msd.h"

namespace ecall::msd {

/// The arcs with dots between them: "1.4.2".
std::string format_oid(const Oid& oid);
std::optional<Oid> parse_oid(std::string_view dotted);

}  // namespace ecall::msd
