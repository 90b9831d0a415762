// SPDX-License-Identifier: LGPL-2.1-or-later
// Text and line charts on an SVG page.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bayerpacked::raw {

struct Point {
  double x;
  double y;
};

struct Series {
  std::string_view colour;
  std::vector<Point> points;
};

struct Chart {
  std::string title;
  std::string x_label;
  std::vector<Series> series;
  bool is_logarithmic = false;  // then each y is a power of ten
};

class Svg {
 public:
  static constexpr double kChartWidth = 470;
  static constexpr double kChartHeight = 230;

  // `words` are any UTF-8, and stay text. `style` is further attributes.
  void write(Point at, std::string_view words, std::string_view style = "");
  void draw(Point corner, const Chart& chart);
  [[nodiscard]] std::string page(double width, double height) const;

 private:
  std::string body_;
};

}  // namespace bayerpacked::raw
