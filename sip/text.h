#pragma once

#include <algorithm>
#include <cctype>
#include <string_view>

namespace ecall::sip {

inline bool same_ignoring_case(std::string_view a, std::string_view b) {
  const auto lower = [](char c) { return std::tolower(static_cast<unsigned char>(c)); };
  return std::ranges::equal(a, b, {}, lower, lower);
}

inline std::string_view trimmed(std::string_view text, std::string_view unwanted = " \t\r") {
  text.remove_prefix(std::min(text.find_first_not_of(unwanted), text.size()));
  return text.substr(0, text.find_last_not_of(unwanted) + 1);
}

/// The value of `name` in a list such as `octet-align=1; boundary="x"`, or nothing.
inline std::string_view parameter_of(std::string_view list, std::string_view name) {
  while (!list.empty()) {
    const std::string_view pair = list.substr(0, list.find(';'));
    const std::size_t equals = pair.find('=');
    if (equals != std::string_view::npos && same_ignoring_case(trimmed(pair.substr(0, equals)), name)) {
      return trimmed(trimmed(pair.substr(equals + 1)), "\"");
    }
    list.remove_prefix(std::min(pair.size() + 1, list.size()));
  }
  return {};
}

}  // namespace ecall::sip
