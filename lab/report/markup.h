// HTML, SVG and XML in which text stays text: a string becomes Markup only by being escaped.
//
//     element("td", {{"class", "bad"}}, file_name + element("b", {}, "!"))
#pragma once

#include <concepts>
#include <string>
#include <string_view>
#include <vector>

namespace ecall::lab::report {

/// For content and attribute values. Control codes and bytes that are not UTF-8, which XML forbids, become U+FFFD.
std::string escape(std::string_view text);

class Markup {
 public:
  Markup() = default;
  template <std::convertible_to<std::string_view> Text>
  Markup(const Text& text) : source_(escape(text)) {}

  /// For our own constants, never for what a user or a caller wrote.
  static Markup verbatim(std::string source);

  const std::string& str() const { return source_; }
  bool empty() const { return source_.empty(); }

  Markup& operator+=(const Markup& more) {
    source_ += more.source_;
    return *this;
  }

  friend Markup operator+(Markup left, const Markup& right) {
    left += right;
    return left;
  }

 private:
  std::string source_;
};

struct Attribute {
  Attribute(const char* key, std::string_view text) : name(key), value(text) {}
  Attribute(const char* key, double number);  ///< to two decimals at most

  const char* name;
  Markup value;
};

/// Always has an end tag, so the result is well-formed XML too.
Markup element(const char* tag, const std::vector<Attribute>& attributes = {}, const Markup& content = {});

}  // namespace ecall::lab::report
