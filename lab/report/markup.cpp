#include "ecall/lab/report/markup.h"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "ecall/base/unicode.h"

namespace ecall::lab::report {
namespace {

/// The bytes of the first character, or 0 if a document may not hold it.
std::size_t allowed_length(std::string_view text) {
  const std::string_view character = text.substr(0, base::utf8_length(text));
  const bool control =
      (character < " " && character != "\n" && character != "\t") || (character >= "\x7F" && character < "\u00A0");
  return control || character == "\uFFFE" || character == "\uFFFF" ? 0 : character.size();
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
