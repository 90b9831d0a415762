// SPDX-License-Identifier: LGPL-2.1-or-later
// Linear least squares with a few unknowns.
#pragma once

#include <array>
#include <cstddef>

namespace bayerpacked::raw {

template <size_t kUnknowns>
class NormalEquations {
 public:
  using Vector = std::array<double, kUnknowns>;

  // Asks that the sum of each term times its unknown be `value`.
  void add(const Vector& terms, double value, double weight = 1) {
    for (size_t row = 0; row < kUnknowns; row++) {
      for (size_t column = 0; column < kUnknowns; column++)
        rows_[row][column] += weight * terms[row] * terms[column];
      rows_[row][kUnknowns] += weight * terms[row] * value;
    }
  }

  // `damping` is Marquardt's. An unknown that nothing determines is 0.
  [[nodiscard]] Vector solved(double damping = 0) const {
    auto rows = rows_;
    for (size_t i = 0; i < kUnknowns; i++)
      rows[i][i] *= 1 + damping;
    // The matrix is positive semidefinite, so elimination needs no pivoting.
    for (size_t pivot = 0; pivot < kUnknowns; pivot++) {
      for (size_t row = 0; row < kUnknowns && rows[pivot][pivot] > 0; row++) {
        const double factor = row == pivot ? 0 : rows[row][pivot] / rows[pivot][pivot];
        for (size_t column = pivot; column <= kUnknowns; column++)
          rows[row][column] -= factor * rows[pivot][column];
      }
    }
    Vector unknowns{};
    for (size_t i = 0; i < kUnknowns; i++)
      unknowns[i] = rows[i][i] > 0 ? rows[i][kUnknowns] / rows[i][i] : 0;
    return unknowns;
  }

 private:
  std::array<std::array<double, kUnknowns + 1>, kUnknowns> rows_{};
};

}  // namespace bayerpacked::raw
