#include "ecall/msd/json_value.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>
#include <set>

#include "ecall/msd/layout.h"
#include "ecall/msd/text.h"

namespace ecall::msd {

nlohmann::ordered_json parse_document(std::string_view utf8) {
  using Event = nlohmann::ordered_json::parse_event_t;
  constexpr int max_depth = 8;
  std::vector<std::set<std::string>> open_objects;
  const auto check = [&](int depth, Event event, const nlohmann::ordered_json& parsed) {
    if (depth > max_depth)
      layout::refuse("JSON", "nested more than " + std::to_string(max_depth) + " deep, which no MSD is");
    if (event == Event::object_start) open_objects.emplace_back();
    if (event == Event::object_end) open_objects.pop_back();
    if (event == Event::key && !open_objects.back().insert(parsed.get<std::string>()).second) {
      layout::refuse("JSON", "duplicate key " + text::quote(parsed.get<std::string>()) + "; keep one of the two");
    }
    return true;
  };
  try {
    return nlohmann::ordered_json::parse(utf8, check, /*allow_exceptions=*/true, /*ignore_comments=*/true);
  } catch (const nlohmann::ordered_json::exception& error) {
    std::string_view message = error.what();
    message.remove_prefix(message.find(']') + 1);  // the library's own code for the error
    layout::refuse("JSON", text::printable(text::trim(message).substr(0, 200)));
  }
}

void JsonValue::allow_keys(std::span<const std::string_view> keys) const {
  if (!json_->is_object()) refuse("expected an object {...}, not " + shown());
  for (const auto& member : json_->items()) {
    if (std::ranges::find(keys, member.key()) != keys.end()) continue;
    refuse("unknown key " + text::quote(member.key()) + "; " + text::suggest(member.key(), keys));
  }
}

bool JsonValue::has(std::string_view key) const { return json_->contains(std::string(key)); }

std::optional<JsonValue> JsonValue::find(std::string_view key) const {
  const auto member = json_->find(std::string(key));
  if (member == json_->end() || member->is_null()) return std::nullopt;
  return JsonValue(*member, path_to(key));
}

JsonValue JsonValue::require(std::string_view key) const {
  if (const auto member = find(key)) return *member;
  layout::refuse(path_to(key), "a value is needed");
}

std::vector<JsonValue> JsonValue::items() const {
  if (!json_->is_array()) return {*this};
  std::vector<JsonValue> result;
  for (const auto& item : *json_) result.emplace_back(item, path_);
  return result;
}

bool JsonValue::boolean() const {
  if (!json_->is_boolean()) refuse("expected true or false, not " + shown());
  return json_->get<bool>();
}

std::optional<double> JsonValue::as_number() const {
  double value = std::numeric_limits<double>::quiet_NaN();
  if (json_->is_number()) value = json_->get<double>();
  if (json_->is_string()) {
    const auto digits = string();
    const auto* const end = digits.data() + digits.size();
    if (std::from_chars(digits.data(), end, value).ptr != end) return std::nullopt;
  }
  if (!std::isfinite(value)) return std::nullopt;
  return value;
}

double JsonValue::number() const {
  if (const auto value = as_number()) return *value;
  refuse("expected a number, not " + shown());
}

std::int64_t JsonValue::integer(per::Range range) const {
  const double value = number();
  if (value != std::floor(value) || value < static_cast<double>(range.min) || value > static_cast<double>(range.max)) {
    refuse(shown() + " is not a whole number in " + std::to_string(range.min) + ".." + std::to_string(range.max));
  }
  return static_cast<std::int64_t>(value);
}

int JsonValue::integer() const {
  return static_cast<int>(integer({std::numeric_limits<int>::min(), std::numeric_limits<int>::max()}));
}

std::string JsonValue::string() const {
  if (!json_->is_string()) refuse("expected text in quotes, not " + shown());
  return std::string(text::trim(json_->get_ref<const std::string&>()));
}

std::size_t JsonValue::choice(std::span<const std::string_view> names) const {
  if (!json_->is_string()) refuse(shown() + " is not a name; use one of " + text::join(names));
  const auto match = std::ranges::find(names, text::upper(string()), text::upper);
  if (match == names.end()) refuse("unknown value " + shown() + "; use one of " + text::join(names));
  return static_cast<std::size_t>(match - names.begin());
}

std::string JsonValue::shown() const {
  if (json_->is_object()) return "an object";
  if (json_->is_array()) return "a list";
  return json_->is_string() ? text::quote(json_->get_ref<const std::string&>()) : json_->dump();
}

void JsonValue::refuse(const std::string& problem) const { layout::refuse(path_.empty() ? "JSON" : path_, problem); }

std::string JsonValue::path_to(std::string_view key) const {
  return (path_.empty() ? "" : path_ + ".") + std::string(key);
}

}  // namespace ecall::msd
