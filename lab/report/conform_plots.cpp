#include "ecall/lab/report/conform_parts.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "ecall/lab/report/svg.h"

namespace ecall::lab::report {
namespace {

/// One failure at 200 s must not squeeze all the other times against the axis.
constexpr double longest_plotted_s = 12;
constexpr double row_height = 24;

struct TimedCase {
  const conform::Case& tested;
  const conform::Result& result;
  const conform::Timing& timing;
  std::string codec;  ///< these two are its place in a sweep
  int value = 0;

  std::string tooltip() const { return tested.name + ": " + result.summary; }
  bool passed() const { return result.verdict == conform::Verdict::pass; }
};

enum class Sweep : std::uint8_t { none, loss, radio };

std::vector<TimedCase> timed_cases(const conform::Run& run, Sweep wanted) {
  std::vector<TimedCase> found;
  for (const auto& [tested, result] : run.entries) {
    if (!result.timing || wanted != (tested.loss ? Sweep::loss : tested.radio ? Sweep::radio : Sweep::none)) continue;
    const auto [codec, value] = tested.radio ? conform::LossPoint{tested.radio->codec, tested.radio->db}
                                             : tested.loss.value_or(conform::LossPoint{});
    found.push_back({tested, result, *result.timing, codec, value});
  }
  return found;
}

svg::Scale time_scale(const std::vector<TimedCase>& cases, double start, double end) {
  double longest = 0;
  for (const auto& one : cases) longest = std::max({longest, one.timing.p95(), one.timing.mean()});
  return {std::min(longest, longest_plotted_s), start, end};
}

Markup call_dots(const conform::Timing& timing, const svg::Scale& x, double y) {
  constexpr std::size_t most_dots = 100;
  Markup dots;
  for (std::size_t i = 0; i < std::min(timing.times.size(), most_dots); ++i) {
    const double scatter = std::fmod(static_cast<double>(i) * 0.618, 1.0) * 10 - 5;  // parts equal times
    dots += svg::circle({x(timing.times[i].value_or(conform::failure_time_s)), y + scatter}, 2.2, "dot");
  }
  return dots;
}

Markup time_row(const TimedCase& one, std::size_t series, const svg::Scale& x, double y) {
  const double p95 = x(one.timing.p95());
  Markup row = svg::text({x.start() - 12, y}, one.tested.short_name(), "end", "label") +
               svg::box({x.start(), y - 8}, x(one.timing.mean()) - x.start(), 16, "area") +
               call_dots(one.timing, x, y) + svg::line({{p95, y - 7}, {p95, y + 7}}, "stroke") +
               svg::text({svg::full_width, y}, fmt::format("{:.2f} s", one.timing.mean()), "end", "value");
  if (const auto& earlier = one.result.baseline; earlier && earlier->mean_s > 0) {
    const double at = x(earlier->mean_s);
    row += svg::line({{at - 4, y - 12}, {at, y - 7}, {at + 4, y - 12}}, "stroke plain");
  }
  return svg::group(one.passed() ? class_of_series(series) : std::string(class_of(Tone::bad)), one.tooltip(), row);
}

Markup sweep_curve(const std::vector<TimedCase>& cases, const std::string& codec, const svg::Scale& x,
                   const svg::Scale& y) {
  std::vector<svg::Point> means;
  std::vector<svg::Point> tails;
  Markup marks;
  for (const auto& one : cases) {
    if (one.codec != codec) continue;
    means.push_back({x(one.value), y(one.timing.mean())});
    tails.push_back({means.back().x, y(one.timing.p95())});
    marks += svg::group(one.passed() ? "" : class_of(Tone::bad), one.tooltip(), svg::circle(means.back(), 5, "mark"));
  }
  return svg::line(tails, "stroke dashed") + svg::line(means, "stroke") + marks;
}

Markup plot_sweep(const std::vector<TimedCase>& cases, const char* title, const char* axis, const char* unit) {
  if (cases.empty()) return {};
  std::vector<std::string> codecs;
  int highest = 0;
  for (const auto& one : cases) {
    if (std::ranges::count(codecs, one.codec) == 0) codecs.push_back(one.codec);
    highest = std::max(highest, one.value);
  }
  const svg::Scale x(highest, 48, svg::full_width - 24);
  const auto y = time_scale(cases, 320, 40);
  Markup plot = svg::x_axis(x, y.end(), y.start(), unit) + svg::y_axis(y, x.start(), x.end(), "s") +
                svg::text({(x.start() + x.end()) / 2, y.start() + 38}, axis, "middle");
  for (std::size_t i = 0; i < codecs.size(); ++i) {
    const double left = x.start() + 120 * static_cast<double>(i);
    const Markup key = svg::circle({left + 5, 12}, 5, "mark") + svg::text({left + 16, 12}, codecs[i], "start", "label");
    plot += svg::group(class_of_series(i), codecs[i], key + sweep_curve(cases, codecs[i], x, y));
  }
  return section(
      title,
      "Solid lines are the mean, and dashed lines the 95th percentile. A time past the axis is drawn at its end.",
      svg::figure(y.start() + 50, title, plot));
}

}  // namespace

Markup plot_time_by_path(const conform::Run& run) {
  const auto cases = timed_cases(run, Sweep::none);
  if (cases.empty()) return {};
  const auto x = time_scale(cases, 262, svg::full_width - 70);
  Markup rows;
  double y = 0;
  std::size_t series = 0;
  for (std::string_view group; const auto& one : cases) {
    if (std::exchange(group, one.tested.group()) != one.tested.group()) {
      rows += svg::text({x.start() - 12, y + row_height / 2}, group, "end");
      y += row_height;
      series += y > row_height ? 2 : 0;
    }
    rows += time_row(one, series, x, y + row_height / 2);
    y += row_height;
  }
  const bool compared = cases.front().result.baseline.has_value();
  return section("Transfer time by path",
                 fmt::format("The bar and the figure are the mean, the tick is the 95th percentile, and the dots are "
                             "the first calls.{} A time past the axis is drawn at its end.",
                             compared ? " The arrow is the baseline's mean." : ""),
                 svg::figure(y + 28, "Transfer time for each path", svg::x_axis(x, row_height - 4, y + 4, "s") + rows));
}

Markup plot_time_by_loss(const conform::Run& run) {
  return plot_sweep(timed_cases(run, Sweep::loss), "Transfer time by loss rate", "Uplink frames lost", "%");
}

Markup plot_time_by_interference(const conform::Run& run) {
  return plot_sweep(timed_cases(run, Sweep::radio), "Transfer time by C/I",
                    "Carrier to interference, on a simulated GSM channel", "dB");
}

Markup plot_errors(const simulator::Accuracy& accuracy) {
  std::vector<double> sizes;
  for (const double error : accuracy.errors_ns) sizes.push_back(std::abs(error));
  std::ranges::sort(sizes);
  const svg::Scale x(static_cast<double>(sizes.size()), 72, svg::full_width - 24);
  const svg::Scale y(std::max(accuracy.limit_ns, std::min(sizes.back(), 4 * accuracy.limit_ns)), 240, 40);
  Markup dots;
  for (double rank = 0; const double size : sizes) dots += svg::circle({x(++rank), y(size)}, 2.2, "dot");
  const auto level = [&](double ns, const char* style) {
    return svg::line({{x.start(), y(ns)}, {x.end(), y(ns)}}, style);
  };
  const std::string words = fmt::format("{}: RMS90 {:.0f} ns (solid), against a limit of {:.0f} ns (dashed)",
                                        accuracy.conditions, accuracy.rms90_ns, accuracy.limit_ns);
  return svg::figure(
      y.start() + 50, words,
      svg::x_axis(x, y.end(), y.start(), "") + svg::y_axis(y, x.start(), x.end(), "ns") +
          svg::text({x.start(), 12}, words, "start", "label") +
          svg::text({(x.start() + x.end()) / 2, y.start() + 38}, "Measurements, by the size of their error", "middle") +
          svg::group(class_of(accuracy.rms90_ns < accuracy.limit_ns ? Tone::good : Tone::bad), words,
                     dots + level(accuracy.rms90_ns, "stroke") + level(accuracy.limit_ns, "stroke dashed")));
}

}  // namespace ecall::lab::report
