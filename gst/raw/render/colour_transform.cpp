// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/render/colour_transform.h"

#include <algorithm>
#include <cmath>

#include "raw/render/tone_curve.h"

namespace bayerpacked::raw {
namespace {

constexpr double kQ15 = 32768;

double largest_change(const Matrix& matrix) {
  double largest = 0;
  for (size_t row = 0; row < 3; row++) {
    const auto [red, blue, excess] = changes_in(matrix, row);
    largest = std::max({largest, std::abs(red), std::abs(blue), 2 * std::abs(excess)});
  }
  return largest;
}

}  // namespace

std::array<double, 3> changes_in(const Matrix& matrix, size_t row) {
  const auto change = [&](size_t column) {
    return matrix.at(3 * row + column) - (row == column ? 1 : 0);
  };
  return {change(0), change(2), change(0) + change(1) + change(2)};
}

bool fits_lanes(const Matrix& matrix) { return largest_change(matrix) / 2 * kQ15 <= INT16_MAX; }

ColourTransform make_colour_transform(const Matrix& matrix, Transfer transfer, bool rounds) {
  BAYERPACKED_EXPECT(fits_lanes(matrix));
  ColourTransform transform{};
  transform.is_identity = matrix == kIdentity;
  transform.is_halved = largest_change(matrix) * kQ15 > INT16_MAX;
  const auto fixed = [scale = transform.is_halved ? kQ15 / 2 : kQ15](double value) {
    return static_cast<int16_t>(std::lround(value * scale));
  };
  for (size_t row = 0; row < 3; row++) {
    const auto [red, blue, excess] = changes_in(matrix, row);
    transform.rows.at(row) = {fixed(red), fixed(blue), fixed(excess)};
    transform.has_excess |= transform.rows.at(row).excess != 0;
  }
  transform.curve = curve_for(transfer, rounds);
  return transform;
}

Matrix matrix_for(const StreamConfig& config, const FrameParams& params) {
  Matrix matrix = config.is_mono() || has_tone(params) ? kIdentity : params.matrix;
  if (config.format.blue_first)
    std::reverse(matrix.begin(), matrix.end());
  return matrix;
}

}  // namespace bayerpacked::raw
