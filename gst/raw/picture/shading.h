// SPDX-License-Identifier: LGPL-2.1-or-later
// The colour matrix, the curve and the output's levels, as constants for 16-bit lanes.
#pragma once

#include "raw/picture/picture.h"

namespace bayerpacked::raw {

// One row of the matrix. The sum wraps at 16 bits, and `bias` keeps its end result above zero:
//   sum = bias + own + times(own, weights[0]) + times(next, weights[1]) + times(last, weights[2])
//   darkness = min(max(white - sum, 0), range) * widening, which is kWhite for black
struct MatrixRow {
  std::array<int16_t, 3> weights;
  uint16_t bias;
  uint16_t white;
};

// A weighted sum, from `start`, which wraps at 16 bits.
template <size_t kTerms>
struct Sum {
  int start;
  std::array<int16_t, kTerms> weights;
};

// sRGB has no cheap inverse power in 16 bits, but a sum of these powers of the darkness comes
// within 0.45 of an 8-bit step of it, and takes seven squarings.
constexpr std::array<int, 5> kCurvePowers{1, 2, 8, 32, 128};

struct Shading {
  std::array<MatrixRow, 3> rows;
  uint16_t range;
  uint16_t widening;
  // To 8-bit steps: in 256ths, with rounding, for RGB, and in 128ths for luma and chroma. A linear
  // curve has the first two weights, both on the darkness itself.
  Sum<kCurvePowers.size()> curve;
  // From the curve's results to 128ths, with rounding.
  Sum<3> luma;
  Sum<3> blue_chroma;
  Sum<3> red_chroma;
};

// Whether 16 bits hold the matrix's sums finely enough. Those of real cameras fit.
bool fits_lanes(const Matrix& matrix);
Shading make_shading(const Matrix& matrix, bool srgb, const PictureFormat& format);

}  // namespace bayerpacked::raw
