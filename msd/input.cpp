#include "ecall/msd/input.h"

#include <string>

#include "ecall/base/text.h"
#include "ecall/base/unicode.h"
#include "ecall/msd/codec.h"
#include "ecall/msd/hex.h"
#include "ecall/msd/json.h"

namespace ecall::msd {
namespace {

bool looks_like_json(std::string_view utf8) {
  const auto start = base::trim(utf8);
  return start.starts_with('{') || start.starts_with('[') || start.starts_with("//") || start.starts_with("/*");
}

}  // namespace

std::vector<std::uint8_t> read_message(std::string_view content) {
  if (content.size() > max_input_bytes) {
    throw Error("the input is over " + std::to_string(max_input_bytes) +
                " bytes long; give one MSD, as JSON, hex or binary");
  }
  // An MSD is never taken for text, because its first byte is a control character.
  const auto utf8 = base::as_text(content);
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
