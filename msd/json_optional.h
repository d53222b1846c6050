// Internal: an empty optional is null in JSON.
#pragma once

#include <functional>
#include <nlohmann/json.hpp>
#include <optional>

namespace ecall::msd {

template <typename T, typename Convert = std::identity>
nlohmann::ordered_json or_null(const std::optional<T>& value, Convert convert = {}) {
  if (!value) return nullptr;
  return convert(*value);
}

}  // namespace ecall::msd
