#include "ecall/sip/multipart.h"

#include "ecall/base/text.h"

namespace ecall::sip {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

Part read_part_headers(std::string_view text) {
  Part part;
  std::string ignored;
  std::string* value = &ignored;
  while (!text.empty()) {
    const std::string_view line = base::take_field(text, "\n");
    if (line.empty() || line == "\r") break;
    const bool folded = line.front() == ' ' || line.front() == '\t';
    const std::string_view name = base::trim(line.substr(0, line.find(':')));
    if (!folded)
      value = base::same_ignoring_case(name, "Content-Type")
                  ? &part.content_type
                  : (base::same_ignoring_case(name, "Content-ID") ? &part.content_id : &ignored);
    *value += base::trim(folded ? line : line.substr(line.find(':') + 1));
  }
  if (part.content_id.starts_with('<') && part.content_id.ends_with('>'))
    part.content_id = part.content_id.substr(1, part.content_id.size() - 2);
  part.payload = text;
  return part;
}

}  // namespace

std::string_view media_type_of(std::string_view content_type) {
  return base::trim(content_type.substr(0, content_type.find(';')));
}

std::vector<Part> split_multipart(std::string_view content_type, std::string_view body) {
  const std::string boundary = "--" + std::string(base::parameter_of(content_type, "boundary"));
  std::size_t at = boundary.size() > 2 ? body.find(boundary) : nowhere;
  std::vector<Part> parts;
  while (at != nowhere && !body.substr(at + boundary.size()).starts_with("--")) {
    const std::size_t line_end = body.find('\n', at);
    if (line_end == nowhere) break;
    // The line end before a boundary belongs to it, and an MSD may itself end in CR.
    const std::string next = (body[line_end - 1] == '\r' ? "\r\n" : "\n") + boundary;
    const std::size_t end = body.find(next, line_end + 1);
    if (end == nowhere) break;
    parts.push_back(read_part_headers(body.substr(line_end + 1, end - line_end - 1)));
    at = end + next.size() - boundary.size();
  }
  return parts;
}

}  // namespace ecall::sip
