// Splits a multipart body (RFC 2046, 5.1.1). Sofia-SIP's own parser aborts the program on some damaged bodies.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ecall::sip {

struct Part {
  std::string content_type;
  std::string content_id;  ///< with no brackets
  std::string_view payload;
};

/// "multipart/mixed" of "multipart/mixed; boundary=x".
std::string_view media_type_of(std::string_view content_type);

/// The parts that a boundary ends. Lines may end in LF alone, if the first boundary's does.
std::vector<Part> split_multipart(std::string_view content_type, std::string_view body);

}  // namespace ecall::sip
