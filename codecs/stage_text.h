// Internal: the words and numbers of a path's description.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ecall::codecs {

/// The text of each stage, in lower case and with no spaces. Throws PathError for none, or too many.
std::vector<std::string> split_stages(std::string_view description);

struct Quantity {
  std::string_view name;
  double min;
  double max;
  std::string_view unit;  ///< may follow the number
  bool whole = false;
};

/// Throws PathError unless `text` is a number in the quantity's range.
double parse_quantity(std::string_view text, const Quantity& quantity);

std::string number_text(double value);

/// In quotes, cut short if long, and safe to print on a terminal.
std::string quote(std::string_view text);

/// The name that the fewest edits turn `word` into.
std::string_view nearest(std::string_view word, std::span<const std::string> names);

}  // namespace ecall::codecs
