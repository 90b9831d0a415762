// SPDX-License-Identifier: LGPL-2.1-or-later
// The colour matrix and the transfer curve in 16-bit arithmetic. The colour stage applies them, or
// a writer does in the same loop. colour_transform-inl.h has the vector twins.
#pragma once

#include "raw/render/curve.h"
#include "raw/render/stage.h"

namespace bayerpacked::raw {

// One row of the matrix, written as a change to its own channel so that grey passes exactly:
//   result = own + of_red * (red - green) + of_blue * (blue - green) + excess * green
// Sums may saturate, since one that does is past black or white in any case.
struct MatrixRow {
  int16_t of_red;
  int16_t of_blue;
  int16_t excess;  // of the row's sum over 1
};

// MatrixRow's three numbers.
std::array<double, 3> changes_in(const Matrix& matrix, size_t row);

struct ColourTransform {
  // From camera RGB in linear light to codes.
  [[nodiscard]] std::array<int, 3> encode(const std::array<int, 3>& camera) const {
    const auto [red, green, blue] = camera;
    std::array<int, 3> codes{};
    for (size_t i = 0; i < 3; i++) {
      const int change = saturated(
          saturated(times(red - green, rows[i].of_red) + times(blue - green, rows[i].of_blue)) +
          times(green, rows[i].excess));
      const int light = saturated(camera[i] + saturated(is_halved ? 2 * change : change));
      codes[i] = code_of(std::max(light, 0), curve);
    }
    return codes;
  }

  std::array<MatrixRow, 3> rows;
  bool is_identity;  // as it is after a stage that has applied the matrix
  bool has_excess;
  // Q15 holds only numbers below 1. A stronger matrix is stored halved, and its change is doubled.
  bool is_halved;
  Curve curve;
};

// Whether 16 bits hold the matrix's sums finely enough. Those of real cameras fit.
bool fits_lanes(const Matrix& matrix);

// With `rounds`, half an 8-bit step is added to each code.
ColourTransform make_colour_transform(const Matrix& matrix, Transfer transfer, bool rounds);

// The planes of a job's first input, of which grey fills all three channels. With `reversed`, blue
// comes first.
inline Row rgb_planes(const Job& job, bool reversed = false) {
  const Window& input = job.in[0];
  Row planes;
  for (size_t channel = 0; channel < 3; channel++) {
    const size_t from = input.planes == 2 ? 0 : reversed ? 2 - channel : channel;
    for (size_t parity = 0; parity < 2; parity++)
      planes[plane_of(channel, parity)] = input.at(0, plane_of(from, parity));
  }
  return planes;
}

inline std::array<int, 3> pixel_at(const Row& rgb, ptrdiff_t x) {
  return {rgb[plane_of(0, x & 1)][x / 2], rgb[plane_of(1, x & 1)][x / 2],
          rgb[plane_of(2, x & 1)][x / 2]};
}

inline float weighted(const std::array<int, 3>& pixel, const float* weights) {
  return static_cast<float>(pixel[0]) * weights[0] + static_cast<float>(pixel[1]) * weights[1] +
         static_cast<float>(pixel[2]) * weights[2];
}

// The matrix for a stream: none for mono or after the tone stage, and with red and blue exchanged
// where blue comes first.
Matrix matrix_for(const StreamConfig& config, const FrameParams& params);

}  // namespace bayerpacked::raw
