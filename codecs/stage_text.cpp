#include "ecall/codecs/stage_text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "ecall/base/text.h"
#include "ecall/codecs/path.h"

namespace ecall::codecs {
namespace {

constexpr std::size_t max_description_bytes = 2000;
constexpr std::size_t max_stages = 32;

/// Undoes what a word processor does to pasted text.
std::string plain_text(std::string_view description) {
  using Replacement = std::pair<std::string_view, std::string_view>;
  constexpr std::array<Replacement, 6> replacements{
      {{"\u2212", "-"}, {"\u2013", "-"}, {"\u2011", "-"}, {"\u00A0", " "}, {"\u202F", " "}, {"\uFEFF", ""}}};
  std::string text = base::lower(description);
  for (const auto& [from, to] : replacements) base::replace_all(text, from, to);
  return text;
}

/// Whether the space between the two is inside a stage, as in `gain: -12 dB`.
bool continues_stage(std::string_view stage, std::string_view word) {
  constexpr std::string_view joints = ":/@%";
  constexpr std::array<std::string_view, 4> units{"db", "ms", "s", "ppm"};
  return (stage.back() != '%' && joints.find(stage.back()) != std::string_view::npos) ||
         joints.find(word.front()) != std::string_view::npos ||
         std::ranges::count(units, word.substr(0, word.find('@'))) > 0;
}

}  // namespace

std::vector<std::string> split_stages(std::string_view description) {
  if (description.size() > max_description_bytes) {
    throw PathError("the speech path is " + std::to_string(description.size()) + " bytes long; the limit is " +
                    std::to_string(max_description_bytes) + ", so shorten it");
  }
  const std::string text = plain_text(description);
  std::vector<std::string> stages;
  for (std::string_view rest = text; !rest.empty();) {
    const std::size_t first = stages.size();
    for (std::string_view part = base::take_field(rest, ","), word;
         !(word = base::take_word(part, " \t\r\n")).empty();) {
      if (stages.size() == first || !continues_stage(stages.back(), word)) stages.emplace_back();
      stages.back() += word;
    }
  }
  if (stages.empty()) throw PathError("the speech path is empty; write 'clean' for one that changes nothing");
  if (stages.size() > max_stages) {
    throw PathError("the speech path has " + std::to_string(stages.size()) + " stages; the limit is " +
                    std::to_string(max_stages) + ", so leave some out, or chain two runs of 'ecall bridge'");
  }
  return stages;
}

double parse_quantity(std::string_view text, const Quantity& quantity) {
  std::string_view digits = text;
  if (digits.ends_with(base::lower(quantity.unit))) digits.remove_suffix(quantity.unit.size());
  if (digits.starts_with('+') && !digits.starts_with("+-")) digits.remove_prefix(1);
  double value = 0;
  const char* const last = std::to_address(digits.end());
  const auto [end, error] = std::from_chars(std::to_address(digits.begin()), last, value);
  const bool in_range = value >= quantity.min && value <= quantity.max;  // false for NaN
  if (error == std::errc() && end == last && in_range && (!quantity.whole || value == std::floor(value))) return value;

  std::string message = std::string(quantity.name) + " must be a " + (quantity.whole ? "whole " : "") + "number from " +
                        number_text(quantity.min) + " to " + number_text(quantity.max);
  if (!quantity.unit.empty()) message += " " + std::string(quantity.unit);
  throw PathError(message + (text.empty() ? ", and is missing" : ", not " + quote(text)));
}

std::string number_text(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::general, 6).ptr};
}

std::string quote(std::string_view text) { return base::quote(text, '\''); }

std::string_view nearest(std::string_view word, std::span<const std::string> names) {
  // A name that only adds to the word, as gsm-fr does to gsm, beats any other.
  return *std::ranges::min_element(names, {}, [word](const std::string& name) {
    return std::pair(!name.starts_with(word), base::edit_distance(word, name));
  });
}

}  // namespace ecall::codecs
