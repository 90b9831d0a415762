// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/report/svg.h"

#include <algorithm>
#include <cmath>

#include "raw/error.h"
#include "raw/report/findings.h"

namespace bayerpacked::raw {
namespace {

// XML has no way to write control characters, nor U+FFFE and U+FFFF.
std::string escaped(std::string_view words) {
  std::string safe;
  for (; !words.empty(); words.remove_prefix(1)) {
    const char letter = words.front();
    if (words.starts_with("\xef\xbf\xbe") || words.starts_with("\xef\xbf\xbf"))
      words.remove_prefix(2);
    else if (letter == '<' || letter == '>' || letter == '&')
      safe += letter == '<' ? "&lt;" : letter == '>' ? "&gt;" : "&amp;";
    else
      safe += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
  }
  return safe;
}

// From a range of values to one of places on the page, with ticks at round numbers.
class Axis {
 public:
  Axis(const Chart& chart, double Point::*value, double from, double to, double least_step)
      : from_(from), to_(to) {
    for (const Series& series : chart.series) {
      for (const Point& point : series.points) {
        least_ = std::min(least_, point.*value);
        most_ = std::max(most_, point.*value);
      }
    }
    const double rough = std::max((most_ - least_) / 6, least_step);
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    step_ = decade * (rough <= decade ? 1 : rough <= 2 * decade ? 2 : rough <= 5 * decade ? 5 : 10);
    if (value == &Point::y || most_ - least_ < step_) {
      least_ = std::floor(least_ / step_) * step_;
      most_ = std::max(std::ceil(most_ / step_) * step_, least_ + step_);
    }
  }

  [[nodiscard]] double place_of(double value) const {
    return std::lerp(from_, to_, (value - least_) / (most_ - least_));
  }
  [[nodiscard]] std::vector<double> ticks() const {
    std::vector<double> ticks;
    for (auto i = std::lround(std::ceil(least_ / step_ - 1e-6));
         static_cast<double>(i) <= most_ / step_ + 1e-6; i++)
      ticks.push_back(static_cast<double>(i) * step_);
    return ticks;
  }

 private:
  double from_;
  double to_;
  double least_ = HUGE_VAL;
  double most_ = -HUGE_VAL;
  double step_ = 1;
};

std::string place(Point point) { return rounded(point.x, 1) + " " + rounded(point.y, 1); }

std::string path(const std::string& steps, std::string_view colour, double width) {
  return text(R"(<path fill="none" stroke-linecap="round" stroke-linejoin="round" stroke=")",
              colour, R"(" stroke-width=")", width, R"(" d=")", steps, "\"/>\n");
}

// Of the points that share a column of the page, the lowest and the highest are kept. So the file
// stays small, and a single bad line still shows.
std::string curve_through(const std::vector<Point>& points, const Axis& across, const Axis& up) {
  std::string steps;
  for (auto first = points.begin(); first != points.end();) {
    const double column = across.place_of(first->x);
    const auto end = std::find_if(
        first, points.end(), [&](Point point) { return across.place_of(point.x) >= column + 1; });
    const auto [lowest, highest] = std::ranges::minmax_element(first, end, {}, &Point::y);
    for (const auto point : {std::min(lowest, highest), std::max(lowest, highest)})
      steps +=
          (steps.empty() ? "M" : "L") + place({across.place_of(point->x), up.place_of(point->y)});
    first = end;
  }
  return steps;
}

}  // namespace

void Svg::write(Point at, std::string_view words, std::string_view style) {
  body_ += text("<text x=\"", rounded(at.x, 1), "\" y=\"", rounded(at.y, 1), "\" ", style, ">",
                escaped(words), "</text>\n");
}

void Svg::draw(Point corner, const Chart& chart) {
  const Point top_left{corner.x + 56, corner.y + 26};
  const Point bottom_right{corner.x + kChartWidth - 16, corner.y + kChartHeight - 42};
  const Axis across(chart, &Point::x, top_left.x, bottom_right.x, 1);
  const Axis up(chart, &Point::y, bottom_right.y, top_left.y, chart.is_logarithmic ? 1 : 0.001);
  write({corner.x, corner.y + 14}, chart.title, R"(font-weight="bold")");
  write({(top_left.x + bottom_right.x) / 2, bottom_right.y + 30}, chart.x_label,
        R"(text-anchor="middle" fill="#555")");
  std::string grid;
  for (const double tick : across.ticks()) {
    grid += text("M", place({across.place_of(tick), top_left.y}), "V", bottom_right.y);
    write({across.place_of(tick), bottom_right.y + 15}, rounded(tick, 0),
          R"(text-anchor="middle" font-size="11")");
  }
  for (const double tick : up.ticks()) {
    grid += text("M", place({top_left.x, up.place_of(tick)}), "H", bottom_right.x);
    const std::string label = chart.is_logarithmic && tick > 4
                                  ? text("1e", tick)
                                  : rounded(chart.is_logarithmic ? std::pow(10, tick) : tick, 3);
    write({top_left.x - 5, up.place_of(tick) + 4}, label, R"(text-anchor="end" font-size="11")");
  }
  body_ += path(grid, "#ddd", 1);
  for (const Series& series : chart.series)
    body_ += path(curve_through(series.points, across, up), series.colour,
                  series.points.size() == 1 ? 7 : 1.2);
}

std::string Svg::page(double width, double height) const {
  return text(
      R"(<svg xmlns="http://www.w3.org/2000/svg" font-family="sans-serif" font-size="13" width=")",
      width, R"(" height=")", height, "\">\n", R"(<rect width="100%" height="100%" fill="white"/>)",
      "\n", body_, "</svg>\n");
}

}  // namespace bayerpacked::raw
