#include "ecall/base/json.h"

#include <cmath>
#include <nlohmann/json.hpp>
#include <set>
#include <vector>

#include "ecall/base/text.h"

namespace ecall::base {

nlohmann::ordered_json parse_json(std::string_view utf8, int deepest) {
  using Event = nlohmann::ordered_json::parse_event_t;
  std::vector<std::set<std::string>> open_objects;
  const auto check = [&](int depth, Event event, const nlohmann::ordered_json& parsed) {
    if (depth > deepest)
      throw JsonError("nested more than " + std::to_string(deepest) +
                      " deep; give one object with the documented keys");
    if (event == Event::object_start) open_objects.emplace_back();
    if (event == Event::object_end) open_objects.pop_back();
    if (event == Event::key && !open_objects.back().insert(parsed.get<std::string>()).second) {
      throw JsonError("duplicate key " + quote(parsed.get<std::string>()) + "; keep one of the two");
    }
    return true;
  };
  try {
    return nlohmann::ordered_json::parse(utf8, check, /*allow_exceptions=*/true, /*ignore_comments=*/true);
  } catch (const nlohmann::ordered_json::exception& error) {
    std::string_view message = error.what();
    take_field(message, "]");  // the library's own code for the error
    throw JsonError(printable(trim(message).substr(0, 200)) + "; correct the JSON there");
  }
}

std::string json_line(const nlohmann::ordered_json& json) {
  return json.dump(-1, ' ', true, nlohmann::ordered_json::error_handler_t::replace);
}

double rounded(double value, int decimals) {
  const double scale = std::pow(10.0, decimals);
  return std::round(value * scale) / scale + 0.0;  // the sum turns -0 into 0
}

}  // namespace ecall::base
