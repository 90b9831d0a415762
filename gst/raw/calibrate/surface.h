// SPDX-License-Identifier: LGPL-2.1-or-later
// A polynomial in x and y, fitted to weighted points by least squares.
#pragma once

#include <numeric>
#include <span>

#include "raw/calibrate/normal_equations.h"

namespace bayerpacked::raw {

// Coordinates should be within a few units of 0.
struct SurfacePoint {
  double x;
  double y;
  double value;
  double weight = 1;
};

template <size_t kDegree>
class Surface {
 public:
  explicit Surface(std::span<const SurfacePoint> points) {
    NormalEquations<kTerms> equations;
    for (const SurfacePoint& point : points)
      equations.add(terms_at(point.x, point.y), point.value, point.weight);
    coefficients_ = equations.solved(kDamping);
  }

  [[nodiscard]] double at(double x, double y) const {
    const Terms terms = terms_at(x, y);
    return std::inner_product(terms.begin(), terms.end(), coefficients_.begin(), 0.0);
  }

 private:
  static constexpr size_t kTerms = (kDegree + 1) * (kDegree + 2) / 2;
  using Terms = std::array<double, kTerms>;

  // It keeps terms that too few points leave open from growing without bound.
  static constexpr double kDamping = 1e-10;

  static Terms terms_at(double x, double y) {
    Terms terms{};
    size_t next = 0;
    double power_of_y = 1;
    for (size_t j = 0; j <= kDegree; j++, power_of_y *= y) {
      double term = power_of_y;
      for (size_t i = 0; i + j <= kDegree; i++, term *= x)
        terms[next++] = term;
    }
    return terms;
  }

  Terms coefficients_{};
};

}  // namespace bayerpacked::raw
