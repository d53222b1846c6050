#include "ecall/lab/wording.h"

#include <fmt/core.h>

#include <array>

namespace ecall::lab {

std::string format_seconds(modem::Samples time) { return fmt::format("{:.2f} s", modem::to_seconds(time)); }

std::string count_of(int count, std::string_view thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

std::string times(int count) {
  constexpr std::array<std::string_view, 5> words{"once", "twice", "three times", "four times", "five times"};
  if (count < 1 || count > std::ssize(words)) return fmt::format("{} times", count);
  return std::string(words[static_cast<std::size_t>(count - 1)]);
}

}  // namespace ecall::lab
