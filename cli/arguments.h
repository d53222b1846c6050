#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace ecall::cli {

/// Arguments that cannot be used. The program adds where to find the command's help.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The values of a command's parameters, fallbacks included. Asking for one that was not declared is a logic error.
class Arguments {
 public:
  using Values = std::map<std::string, std::vector<std::string>, std::less<>>;

  explicit Arguments(Values values) : values_(std::move(values)) {}

  const std::vector<std::string>& all(std::string_view key) const;
  bool has(std::string_view key) const { return !all(key).empty(); }
  const std::string& text(std::string_view key) const { return all(key).at(0); }
  std::optional<std::string> optional_text(std::string_view key) const;
  bool json() const { return has("--json"); }

  /// These throw UsageError, saying what is allowed.
  int number(std::string_view key, int lowest, int highest) const;
  std::size_t choice(std::string_view key, const std::vector<std::string_view>& allowed) const;

 private:
  Values values_;
};

/// A decimal number within the limits. Throws UsageError, which calls the value `what`.
std::uint64_t parse_number(std::string_view what, std::string_view text, std::uint64_t lowest, std::uint64_t highest);

}  // namespace ecall::cli
