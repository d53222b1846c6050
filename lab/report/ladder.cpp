#include "ecall/lab/report/ladder.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

namespace ecall::lab::report {
namespace {

/// Each party has two columns of the grid, with its line between them. The margin is column 1.
std::size_t grid_line_of(std::size_t party) { return 2 * party + 3; }

Markup grid_cell(const std::string& style, std::string_view rows, std::size_t left, std::size_t right,
                 const Markup& content = {}) {
  const auto place = fmt::format("grid-row:{};grid-column:{}/{}", rows, left, right);
  return element("div", {{"class", style}, {"style", place}}, content);
}

Markup draw_rung(const Rung& rung, std::size_t row) {
  const std::string rows = std::to_string(row);
  const std::string ink = rung.tone ? std::string(class_of(*rung.tone)) : class_of_series(rung.from);
  const Markup words = element("b", {}, rung.label) + element("small", {}, rung.detail);
  const Markup time = grid_cell("time", rows, 1, 2, rung.time);
  const std::size_t left = grid_line_of(std::min(rung.from, rung.to));
  const std::size_t right = grid_line_of(std::max(rung.from, rung.to));
  if (left == right) return time + grid_cell("note " + ink, rows, left - 1, right + 1, words);
  const auto style =
      fmt::format("arrow {} {}{}", rung.from < rung.to ? "right" : "left", ink, rung.dashed ? " dashed" : "");
  return time + grid_cell(style, rows, left, right, words);
}

}  // namespace

Markup ladder(const std::vector<std::string>& parties, const std::vector<Rung>& rungs) {
  Markup cells;
  for (std::size_t party = 0; party < parties.size(); ++party) {
    const std::size_t line = grid_line_of(party);
    cells += grid_cell("party " + class_of_series(party), "1", line - 1, line + 1, parties[party]);
    cells += grid_cell("lifeline", fmt::format("2/{}", rungs.size() + 3), line, line + 1);
  }
  for (std::size_t row = 2; const Rung& rung : rungs) {
    if (std::max(rung.from, rung.to) >= parties.size()) {
      throw std::out_of_range(fmt::format("the rung '{}' names a party that the ladder does not have", rung.label));
    }
    cells += draw_rung(rung, row++) + "\n";
  }
  const auto columns = fmt::format("grid-template-columns:auto repeat({},minmax(0,1fr))", 2 * parties.size());
  return element("div", {{"class", "ladder"}, {"style", columns}}, cells);
}

}  // namespace ecall::lab::report
