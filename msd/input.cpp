#include "ecall/msd/input.h"

#include <algorithm>
#include <optional>
#include <string>

#include "ecall/msd/codec.h"
#include "ecall/msd/hex.h"
#include "ecall/msd/json.h"
#include "ecall/msd/text.h"

namespace ecall::msd {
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

/// Byte-order marks, and the no-break and zero-width spaces that come along with text copied from a document.
void blank_invisible_characters(std::string& utf8) {
  for (const std::string_view invisible : {"\uFEFF", "\u00A0", "\u200B", "\u202F"}) {
    for (auto at = utf8.find(invisible); at != std::string::npos; at = utf8.find(invisible, at)) {
      utf8.replace(at, invisible.size(), " ");
    }
  }
}

bool looks_like_json(std::string_view utf8) {
  const auto start = text::trim(utf8);
  return start.starts_with('{') || start.starts_with('[') || start.starts_with("//") || start.starts_with("/*");
}

}  // namespace

std::optional<std::string> as_text(std::string_view content) {
  auto utf8 = to_utf8(content);
  blank_invisible_characters(utf8);
  // The end mark of a C string or a DOS file; in a few bytes it is more likely to be data.
  if (utf8.size() > 16 && (utf8.back() == '\0' || utf8.back() == '\x1A')) utf8.pop_back();
  const auto is_control = [](unsigned char c) { return c < ' ' && (c < '\t' || c > '\r'); };
  const auto non_ascii = static_cast<std::size_t>(std::ranges::count_if(utf8, [](unsigned char c) { return c > '~'; }));
  if (std::ranges::any_of(utf8, is_control) || non_ascii * 2 > utf8.size()) return std::nullopt;
  return utf8;
}

std::vector<std::uint8_t> read_message(std::string_view content) {
  if (content.size() > max_input_bytes) {
    throw Error("the input is over " + std::to_string(max_input_bytes) +
                " bytes long; give one MSD, as JSON, hex or binary");
  }
  const auto utf8 = as_text(content);
  if (utf8 && looks_like_json(*utf8)) return encode(parse_json(*utf8));

  auto bytes = utf8 ? parse_hex(*utf8) : std::vector<std::uint8_t>(content.begin(), content.end());
  if (bytes.empty()) throw Error("the input is empty; give an MSD as JSON, hex or binary");
  if (bytes.size() > max_bytes) {
    throw Error(std::string(utf8 ? "the hex" : "the binary input") + " has " + std::to_string(bytes.size()) +
                " bytes, but an MSD has at most " + std::to_string(max_bytes) +
                "; give one MSD, with nothing around it");
  }
  return bytes;
}

}  // namespace ecall::msd
