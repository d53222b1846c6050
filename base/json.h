#pragma once

#include <nlohmann/json_fwd.hpp>
#include <stdexcept>
#include <string>
#include <string_view>

namespace ecall::base {

class JsonError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Reads a user's small document, which may have comments. Throws JsonError for bad syntax, a duplicate key, or a value
/// more than `deepest` levels down.
nlohmann::ordered_json parse_json(std::string_view utf8, int deepest);

/// One line of ASCII. A file's name or a caller's text need not be UTF-8, and is replaced where it is not.
std::string json_line(const nlohmann::ordered_json& json);

/// A measured value, without the digits that mean nothing.
double rounded(double value, int decimals);

}  // namespace ecall::base
