#include "ecall/lab/report/svg.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace ecall::lab::report::svg {

Scale::Scale(double highest, double start, double end) : start_(start), end_(end) {
  if (highest <= 0) return;
  constexpr double most_steps = 7;
  const double decade = std::pow(10.0, std::floor(std::log10(highest / most_steps)));
  for (const double factor : {10, 5, 2, 1}) {
    if (factor * decade * most_steps >= highest) step_ = factor * decade;
  }
  steps_ = static_cast<int>(std::ceil(highest / step_));
}

double Scale::operator()(double value) const {
  return std::lerp(start_, end_, std::clamp(value / (step_ * steps_), 0.0, 1.0));
}

std::vector<double> Scale::ticks() const {
  std::vector<double> values;
  for (int i = 0; i <= steps_; ++i) values.push_back(i * step_);
  return values;
}

Markup figure(double height, std::string_view description, const Markup& content) {
  const auto view = fmt::format("0 0 {} {}", full_width, height);
  return element("div", {{"class", "scroll"}},
                 element("svg", {{"viewBox", view}, {"role", "img"}, {"aria-label", description}}, content));
}

Markup group(std::string_view style, std::string_view tooltip, const Markup& content) {
  return element("g", {{"class", style}}, element("title", {}, tooltip) + content) + "\n";
}

Markup line(const std::vector<Point>& points, std::string_view style) {
  std::string list;
  for (const auto& [x, y] : points) list += fmt::format("{:.1f},{:.1f} ", x, y);
  return element("polyline", {{"points", list}, {"class", style}});
}

Markup circle(Point centre, double radius, std::string_view style) {
  return element("circle", {{"cx", centre.x}, {"cy", centre.y}, {"r", radius}, {"class", style}});
}

Markup box(Point corner, double width, double height, std::string_view style) {
  return element("rect",
                 {{"x", corner.x}, {"y", corner.y}, {"width", width}, {"height", height}, {"rx", 3}, {"class", style}});
}

Markup text(Point at, std::string_view words, std::string_view anchor, std::string_view style) {
  return element("text", {{"x", at.x}, {"y", at.y}, {"dy", ".35em"}, {"text-anchor", anchor}, {"class", style}}, words);
}

Markup x_axis(const Scale& x, double top, double bottom, std::string_view unit) {
  Markup axis;
  for (const double tick : x.ticks()) {
    axis += line({{x(tick), top}, {x(tick), bottom}}, "grid");
    axis += text({x(tick), bottom + 14}, fmt::format("{:g} {}", tick, unit), "middle");
  }
  return axis;
}

Markup y_axis(const Scale& y, double left, double right, std::string_view unit) {
  Markup axis;
  for (const double tick : y.ticks()) {
    axis += line({{left, y(tick)}, {right, y(tick)}}, "grid");
    axis += text({left - 10, y(tick)}, fmt::format("{:g} {}", tick, unit), "end");
  }
  return axis;
}

}  // namespace ecall::lab::report::svg
