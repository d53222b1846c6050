// The parts of a plot. `style` is a list of the classes that page_head.h defines for SVG, such as "stroke dashed".
#pragma once

#include "ecall/lab/report/markup.h"

namespace ecall::lab::report::svg {

/// The width of a card's content, at which text has its nominal size.
inline constexpr double full_width = 950;

struct Point {
  double x = 0;
  double y = 0;
};

/// A linear axis from 0 to a round number.
class Scale {
 public:
  /// Reaches at least `highest`, and runs from the coordinate `start` to `end`.
  Scale(double highest, double start, double end);

  /// A value past the axis is put at its end.
  double operator()(double value) const;
  double start() const { return start_; }
  double end() const { return end_; }
  std::vector<double> ticks() const;

 private:
  double start_;
  double end_;
  double step_ = 1;
  int steps_ = 1;
};

/// `description` is for screen readers.
Markup figure(double height, std::string_view description, const Markup& content);

/// `tooltip` shows when the pointer is over the content.
Markup group(std::string_view style, std::string_view tooltip, const Markup& content);

Markup line(const std::vector<Point>& points, std::string_view style);
Markup circle(Point centre, double radius, std::string_view style);
Markup box(Point corner, double width, double height, std::string_view style);

/// Centred on `at` in height. `anchor` is "start", "middle" or "end".
Markup text(Point at, std::string_view words, std::string_view anchor, std::string_view style = "");

/// A grid line and a label, such as "2 s", for each tick.
Markup x_axis(const Scale& x, double top, double bottom, std::string_view unit);
Markup y_axis(const Scale& y, double left, double right, std::string_view unit);

}  // namespace ecall::lab::report::svg
