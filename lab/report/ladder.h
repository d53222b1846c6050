// A ladder diagram (message sequence chart) between any number of parties.
//
//     ladder({"IVS", "PSAP"}, {{.time = "0.10 s", .from = 0, .to = 1, .label = "INVITE"},
//                              {.from = 1, .to = 1, .label = "No answer", .tone = Tone::bad}})
#pragma once

#include <optional>

#include "ecall/lab/report/page.h"

namespace ecall::lab::report {

/// An arrow, or a note on one party's line if `from` and `to` are the same.
struct Rung {
  std::string time{};    ///< in the margin; a step's number does as well
  std::size_t from = 0;  ///< an index into the parties
  std::size_t to = 0;
  std::string label;
  std::string detail{};        ///< in small print below
  std::optional<Tone> tone{};  ///< empty for the sender's colour
  bool dashed = false;         ///< for a message that is optional, or was expected and did not come
};

/// Fills the width that it is given, and long text wraps. Throws std::out_of_range for a party that is not listed.
Markup ladder(const std::vector<std::string>& parties, const std::vector<Rung>& rungs);

}  // namespace ecall::lab::report
