// SPDX-License-Identifier: LGPL-2.1-or-later
// A polynomial in x and y, fitted to weighted points by least squares.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace bayerpacked::raw {

class Surface {
 public:
  // Coordinates should be within a few units of 0.
  struct Point {
    double x;
    double y;
    double value;
    double weight = 1;
  };

  // Terms that the points do not determine stay near 0.
  Surface(std::span<const Point> points, size_t degree);

  [[nodiscard]] double at(double x, double y) const;

 private:
  void fill_terms(double x, double y, std::vector<double>& terms) const;

  size_t degree_;
  std::vector<double> coefficients_;
};

}  // namespace bayerpacked::raw
