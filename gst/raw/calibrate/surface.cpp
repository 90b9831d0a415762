// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/calibrate/surface.h"

#include <numeric>

namespace bayerpacked::raw {
namespace {

// Of the total weight. It keeps the equations positive definite, so they need no pivoting.
constexpr double kRidge = 1e-10;

}  // namespace

void Surface::fill_terms(double x, double y, std::vector<double>& terms) const {
  terms.clear();
  double power_of_y = 1;
  for (size_t j = 0; j <= degree_; j++, power_of_y *= y) {
    double term = power_of_y;
    for (size_t i = 0; i + j <= degree_; i++, term *= x)
      terms.push_back(term);
  }
}

Surface::Surface(std::span<const Point> points, size_t degree)
    : degree_(degree), coefficients_((degree + 1) * (degree + 2) / 2) {
  const size_t count = coefficients_.size();
  // The upper triangle of the normal equations, each with its right side at the end.
  std::vector<std::vector<double>> rows(count, std::vector<double>(count + 1));
  std::vector<double> terms;
  for (const Point& point : points) {
    fill_terms(point.x, point.y, terms);
    terms.push_back(point.value);
    for (size_t i = 0; i < count; i++) {
      for (size_t k = i; k <= count; k++)
        rows[i][k] += point.weight * terms[i] * terms[k];
    }
  }
  for (size_t i = 1; i < count; i++)
    rows[i][i] += kRidge * rows[0][0];
  for (size_t pivot = 0; pivot < count; pivot++) {
    for (size_t i = pivot + 1; i < count; i++) {
      for (size_t k = i; k <= count; k++)
        rows[i][k] -= rows[pivot][i] / rows[pivot][pivot] * rows[pivot][k];
    }
  }
  for (size_t i = count; i-- > 0;) {
    double rest = rows[i][count];
    for (size_t k = i + 1; k < count; k++)
      rest -= rows[i][k] * coefficients_[k];
    coefficients_[i] = rest / rows[i][i];
  }
}

double Surface::at(double x, double y) const {
  std::vector<double> terms;
  fill_terms(x, y, terms);
  return std::inner_product(terms.begin(), terms.end(), coefficients_.begin(), 0.0);
}

}  // namespace bayerpacked::raw
