#include "ecall/lab/report/markup.h"

#include <fmt/core.h>

#include <array>
#include <bit>
#include <cmath>

namespace ecall::lab::report {
namespace {

/// The bytes of the first character, or 0 if a document may not hold it.
std::size_t allowed_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return (lead >= ' ' && lead != 0x7F) || lead == '\n' || lead == '\t' ? 1 : 0;
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length < 2 || length > 4 || length > text.size()) return 0;
  unsigned code = lead & (0x7FU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) return 0;
    code = code << 6U | (static_cast<unsigned>(byte) & 0x3FU);
  }
  constexpr std::array<unsigned, 3> lowest{0xA0, 0x800, 0x10000};
  const bool no_character = (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF || code > 0x10FFFF;
  return code < lowest.at(length - 2) || no_character ? 0 : length;
}

}  // namespace

std::string escape(std::string_view text) {
  constexpr std::string_view special = "&<>\"'";
  constexpr std::array<std::string_view, 5> entities{"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
  std::string escaped;
  while (!text.empty()) {
    const std::size_t length = allowed_length(text);
    if (const auto found = special.find(text.front()); found != std::string_view::npos) {
      escaped += entities.at(found);
    } else {
      escaped += length == 0 ? "\uFFFD" : text.substr(0, length);
    }
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return escaped;
}

Markup Markup::verbatim(std::string source) {
  Markup markup;
  markup.source_ = std::move(source);
  return markup;
}

Attribute::Attribute(const char* key, double number)
    : name(key), value(fmt::format("{}", std::round(number * 100) / 100)) {}

Markup element(const char* tag, const std::vector<Attribute>& attributes, const Markup& content) {
  std::string start = tag;
  for (const auto& [name, value] : attributes) start += fmt::format(R"( {}="{}")", name, value.str());
  return Markup::verbatim(fmt::format("<{}>{}</{}>", start, content.str(), tag));
}

}  // namespace ecall::lab::report
