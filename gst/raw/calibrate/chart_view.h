// SPDX-License-Identifier: LGPL-2.1-or-later
// Where a chart lies in a frame, and what its patches read.
#pragma once

#include <complex>
#include <optional>
#include <span>
#include <vector>

#include "raw/calibrate/chart_colours.h"
#include "raw/calibrate/mean_frame.h"

namespace bayerpacked::raw {

using Point = std::complex<double>;  // x and y
// The centres of dark skin, bluish green, black and white, in the frame's pixels.
using Corners = std::array<Point, 4>;

// Red, green and blue of each square of `scale` pixels a side.
struct CellImage {
  using Cell = std::array<float, 3>;

  explicit CellImage(const MeanFrame& frame);
  void halve();

  [[nodiscard]] Point centre_of(Point cell) const {
    return cell * scale + Point(scale - 1, scale - 1) / 2.0;
  }
  // Null outside the frame.
  [[nodiscard]] const Cell* at(Point pixel) const;
  // The level that this share of the cells' darkest colours lies below.
  [[nodiscard]] double darkest(double share) const;
  [[nodiscard]] double brightest() const;

  size_t width;
  size_t height;
  double scale = 2;
  std::vector<Cell> cells;
};

// A plane in perspective: from a chart's column and row to the frame's pixels.
class Homography {
 public:
  struct Match {
    Point on_chart;
    Point in_frame;
  };

  // The best fit to at least four matches.
  explicit Homography(std::span<const Match> matches);
  explicit Homography(const Corners& corners);

  Point operator()(Point on_chart) const;
  [[nodiscard]] Corners corners() const;

 private:
  Point origin_;
  std::array<double, 8> terms_{};
};

inline Point place_on_chart(size_t patch) {
  const size_t row = patch / kChartColumns;
  return {static_cast<double>(patch % kChartColumns), static_cast<double>(row)};
}

struct ChartReading {
  PatchColours colours{};
  PatchColours highs{};  // the upper quartiles, which show clipping
  std::array<Point, kPatches> centres{};
};

// Each patch is read where it is most even, near where the corners put it, which allows for a
// lens's distortion. Nothing if a patch is outside the frame.
std::optional<ChartReading> read_chart(const CellImage& image, const Corners& corners);

}  // namespace bayerpacked::raw
