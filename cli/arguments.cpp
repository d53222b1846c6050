#include "ecall/cli/arguments.h"

#include <fmt/format.h>

#include <charconv>

#include "ecall/base/text.h"

namespace ecall::cli {

const std::vector<std::string>& Arguments::all(std::string_view key) const {
  const auto found = values_.find(key);
  if (found == values_.end()) throw std::logic_error(fmt::format("the command declares no {}", key));
  return found->second;
}

std::optional<std::string> Arguments::optional_text(std::string_view key) const {
  return has(key) ? std::optional(text(key)) : std::nullopt;
}

int Arguments::number(std::string_view key, int lowest, int highest) const {
  return static_cast<int>(
      parse_number(key, text(key), static_cast<std::uint64_t>(lowest), static_cast<std::uint64_t>(highest)));
}

std::size_t Arguments::choice(std::string_view key, const std::vector<std::string_view>& allowed) const {
  for (std::size_t i = 0; i < allowed.size(); ++i) {
    if (base::same_ignoring_case(allowed[i], text(key))) return i;
  }
  throw UsageError(fmt::format("{} is '{}': use {}", key, text(key), fmt::join(allowed, " or ")));
}

std::uint64_t parse_number(std::string_view what, std::string_view text, std::uint64_t lowest, std::uint64_t highest) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || value < lowest || value > highest) {
    throw UsageError(fmt::format("{} is '{}': use a whole number from {} to {}", what, text, lowest, highest));
  }
  return value;
}

}  // namespace ecall::cli
