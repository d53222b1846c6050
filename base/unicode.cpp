#include "ecall/base/unicode.h"

#include <algorithm>
#include <cstdint>

#include "ecall/base/text.h"

namespace ecall::base {
namespace {

void append_utf8(std::string& utf8, unsigned code) {
  const auto add = [&](unsigned byte) { utf8 += static_cast<char>(byte); };
  if (code >= 0xD800 && code <= 0xDFFF) code = 0xFFFD;  // no field can hold what a surrogate pair stands for
  if (code < 0x80) return add(code);
  if (code < 0x800) {
    add(0xC0U | (code >> 6U));
  } else {
    add(0xE0U | (code >> 12U));
    add(0x80U | ((code >> 6U) & 0x3FU));
  }
  add(0x80U | (code & 0x3FU));
}

std::string from_utf16(std::string_view content, std::size_t high_byte) {
  std::string utf8;
  for (std::size_t i = 0; i + 1 < content.size(); i += 2) {
    append_utf8(utf8, static_cast<std::uint8_t>(content[i + high_byte]) * 256U +
                          static_cast<std::uint8_t>(content[i + 1 - high_byte]));
  }
  return utf8;
}

/// UTF-16 shows in its byte-order mark, or in the zero half of its first two characters.
std::string to_utf8(std::string_view content) {
  const auto zero_at = [&](std::size_t i) { return i < content.size() && content[i] == 0; };
  if (content.starts_with("\xFF\xFE") || (zero_at(1) && zero_at(3))) return from_utf16(content, 1);
  if (content.starts_with("\xFE\xFF") || (zero_at(0) && zero_at(2))) return from_utf16(content, 0);
  return std::string(content);
}

}  // namespace

std::size_t utf8_length(std::string_view text) {
  const auto within = [&](std::size_t i, int low, int high) {
    return i < text.size() && static_cast<unsigned char>(text[i]) >= low && static_cast<unsigned char>(text[i]) <= high;
  };
  const auto continues = [&](std::size_t i) { return within(i, 0x80, 0xBF); };
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  if (within(0, 0xC2, 0xDF) && continues(1)) return 2;
  if (within(0, 0xE0, 0xEF) && within(1, lead == 0xE0 ? 0xA0 : 0x80, lead == 0xED ? 0x9F : 0xBF) && continues(2)) {
    return 3;
  }
  const bool four = within(0, 0xF0, 0xF4) && within(1, lead == 0xF0 ? 0x90 : 0x80, lead == 0xF4 ? 0x8F : 0xBF);
  return four && continues(2) && continues(3) ? 4 : 0;
}

std::optional<std::string> as_text(std::string_view content) {
  auto utf8 = to_utf8(content);
  // Byte-order marks, and the no-break and zero-width spaces that come along with text copied from a document.
  for (const std::string_view invisible : {"\uFEFF", "\u00A0", "\u200B", "\u202F"}) replace_all(utf8, invisible, " ");
  // The end mark of a C string or a DOS file; in a few bytes it is more likely to be data.
  if (utf8.size() > 16 && (utf8.back() == '\0' || utf8.back() == '\x1A')) utf8.pop_back();
  const auto is_control = [](unsigned char c) { return c < ' ' && (c < '\t' || c > '\r'); };
  const auto non_ascii = static_cast<std::size_t>(std::ranges::count_if(utf8, [](unsigned char c) { return c > '~'; }));
  if (std::ranges::any_of(utf8, is_control) || non_ascii * 2 > utf8.size()) return std::nullopt;
  return utf8;
}

}  // namespace ecall::base
