// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/picture/shading.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "raw/picture/lanes.h"

namespace bayerpacked::raw {
namespace {

// In 8-bit steps: the minimax fit to what the integer squarings give, exact at black and white.
constexpr std::array<double, kCurvePowers.size()> kCurveWeights{105.768, 58.616, 53.404, 17.328,
                                                                20.115};
constexpr double kQ15 = 32768;
// For the rounding of a row's weights and products.
constexpr int kSpare = 4;

int16_t rounded(double value) { return static_cast<int16_t>(std::lround(value)); }

std::optional<MatrixRow> row_for(const Matrix& matrix, size_t row, int range) {
  std::array<double, 3> weights{};
  double below = 0;
  double above = 0;
  for (size_t i = 0; i < 3; i++) {
    const double number = matrix.at(3 * row + (row + i) % 3);
    weights.at(i) = number * range * kQ15 / kWhite - (i == 0 ? kQ15 : 0);
    if (std::abs(weights.at(i)) > INT16_MAX)
      return std::nullopt;
    (number < 0 ? below : above) += std::abs(number) * range;
  }
  const int bias = static_cast<int>(below) + kSpare;
  if (bias + std::max<double>(above, range) + kSpare > UINT16_MAX)
    return std::nullopt;
  return MatrixRow{{rounded(weights[0]), rounded(weights[1]), rounded(weights[2])},
                   static_cast<uint16_t>(bias),
                   static_cast<uint16_t>(bias + range)};
}

// With the finest scale that fits.
std::optional<Shading> with_matrix(const Matrix& matrix) {
  for (const uint16_t widening : {2, 3}) {
    const auto range = static_cast<uint16_t>(kWhite / widening);
    const std::array rows{row_for(matrix, 0, range), row_for(matrix, 1, range),
                          row_for(matrix, 2, range)};
    if (rows[0] && rows[1] && rows[2])
      return Shading{{*rows[0], *rows[1], *rows[2]}, range, widening, {}, {}, {}, {}};
  }
  return std::nullopt;
}

// Green takes up the rounding, so that grey stays grey.
Sum<3> mix(double start, double red, double blue, double total) {
  const int16_t red_weight = rounded(red * kQ15);
  const int16_t blue_weight = rounded(blue * kQ15);
  return {static_cast<int>(128 * start + 64),
          {red_weight, rounded(total * kQ15 - red_weight - blue_weight), blue_weight}};
}

}  // namespace

bool fits_lanes(const Matrix& matrix) { return with_matrix(matrix).has_value(); }

Shading make_shading(const Matrix& matrix, bool srgb, const PictureFormat& format) {
  Shading shading = with_matrix(matrix).value();
  const bool rgb = format.pixels == Pixels::rgb32 || format.pixels == Pixels::rgb24;
  const int unit = rgb ? 256 : 128;
  // Black must not round to below zero, since chroma is averaged without a sign.
  shading.curve.start = 255 * unit + (rgb ? unit / 2 : 3);
  for (size_t i = 0; i < kCurveWeights.size(); i++)
    shading.curve.weights.at(i) =
        rounded(-unit * (srgb ? kCurveWeights.at(i) : 127.5 * kQ15 / kWhite));

  const double red = format.red_in_luma;
  const double blue = format.blue_in_luma;
  const double luma = format.full_range ? 1 : 219.0 / 255;
  const double chroma = (format.full_range ? 1 : 224.0 / 255) / 2;
  shading.luma = mix(format.full_range ? 0 : 16, red * luma, blue * luma, luma);
  shading.blue_chroma = mix(128, -chroma * red / (1 - blue), chroma, 0);
  shading.red_chroma = mix(128, chroma, -chroma * blue / (1 - red), 0);
  return shading;
}

}  // namespace bayerpacked::raw
