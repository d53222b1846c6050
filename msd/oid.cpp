#include "ecall/msd/oid.h"

#include <charconv>

#include "ecall/base/text.h"

namespace ecall::msd {

std::string format_oid(const Oid& oid) {
  std::string dotted;
  for (const auto arc : oid) {
    if (!dotted.empty()) dotted += '.';
    dotted += std::to_string(arc);
  }
  return dotted;
}

std::optional<Oid> parse_oid(std::string_view dotted) {
  Oid oid;
  do {
    const auto [end, error] = std::from_chars(dotted.data(), dotted.data() + dotted.size(), oid.emplace_back());
    if (error != std::errc{}) return std::nullopt;
    dotted.remove_prefix(static_cast<std::size_t>(end - dotted.data()));
  } while (base::take(dotted, "."));
  if (!dotted.empty()) return std::nullopt;
  return oid;
}

}  // namespace ecall::msd
