#include "ecall/lab/report/page.h"

#include <fmt/core.h>

#include "ecall/lab/report/page_head.h"

namespace ecall::lab::report {

std::string_view class_of(Tone tone) { return name(tone); }

std::string class_of_series(std::size_t index) { return "s" + std::to_string(index % 5); }

PageFrame frame_of(const Page& page) {
  const Markup head = Markup::verbatim(page_head) + element("title", {}, page.title + " · ecall");
  const Markup header = element("div", {{"class", "brand"}}, "ecall") +
                        element("h1", {}, element("span", {}, page.title) + page.status) +
                        element("p", {}, page.subtitle);
  return {"<!DOCTYPE html>\n<html lang=\"en\">" + element("head", {}, head).str() + "<body>" +
              element("header", {}, header).str() + "<main>" + page.body.str(),
          "</main>" + element("footer", {}, page.footer).str() + "</body></html>\n"};
}

std::string render(const Page& page) {
  const auto [opening, closing] = frame_of(page);
  return opening + closing;
}

Markup badge(Tone tone, std::string_view text) {
  return element("span", {{"class", "badge " + std::string(class_of(tone))}}, text);
}

Markup tiles(const std::vector<Tile>& figures) {
  Markup row;
  for (const auto& [value, label, tone] : figures) {
    row += element("div", {{"class", "tile"}}, element("b", {{"class", class_of(tone)}}, value) + label);
  }
  return element("div", {{"class", "tiles"}}, row);
}

Markup section(std::string_view heading, const Markup& caption, const Markup& content) {
  const Markup explanation = caption.empty() ? Markup() : element("p", {{"class", "caption"}}, caption);
  return element("section", {}, element("h2", {}, heading) + explanation + content) + "\n";
}

Markup left_out(std::size_t count, std::size_t limit, std::string_view things) {
  if (count <= limit) return {};
  return element("p", {{"class", "caption"}},
                 fmt::format("Left out: {} of {} {}. The page shows the first {}, and --json gives all.", count - limit,
                             count, things, limit));
}

Markup table(const Markup& heading_cells, const Markup& rows) {
  const Markup parts = element("thead", {}, element("tr", {}, heading_cells)) + element("tbody", {}, rows);
  return element("div", {{"class", "scroll"}}, element("table", {}, parts));
}

}  // namespace ecall::lab::report
