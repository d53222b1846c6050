#pragma once

#include <string>
#include <vector>

#include "ecall/msd/msd.h"

namespace ecall::msd {

/// Plain UTF-8 text without control characters. Labels are ASCII, so their size is their width.
struct Row {
  std::string label;
  std::string value;

  friend bool operator==(const Row&, const Row&) = default;
};

/// The MSD in plain words, such as {"Position", "52.221230° N, 5.238700° E (trusted)"}.
std::vector<Row> describe(const Msd& msd);

}  // namespace ecall::msd
