// SPDX-License-Identifier: LGPL-2.1-or-later
// What the stages that denoise and sharpen share. They work on square roots, in which photon noise
// is the same at every level, and on these three channels, each from 0 to 32767:
//   luma = (red + 2 green + blue) / 4
//   red chroma = (red - green) / 2 + kNoChroma, and blue chroma likewise
#pragma once

#include <cmath>

#include "raw/render/builder.h"
#include "raw/render/fixed_point.h"

namespace bayerpacked::raw {

constexpr int kNoChroma = 16384;
constexpr int kWhiteRoot = INT16_MAX;

inline bool denoises(const FrameParams& params) { return params.enhancement.denoise > 0; }
inline bool sharpens(const FrameParams& params) { return params.enhancement.sharpness > 0; }
inline bool filters_detail(const FrameParams& params) {
  return params.enhancement.filters_detail();
}

// Luma is the first channel of Domain::opponent too.
inline NodeId latest_luma(const Builder& builder) {
  return std::max(builder.latest(Domain::luma, Sampling::split),
                  builder.latest(Domain::opponent, Sampling::split));
}

// Of the first channel: pixel `x` of the job's first pair, and the same of each pair after it.
inline const Lane* pixels_at(const Window& rows, ptrdiff_t dy, ptrdiff_t x) {
  return rows.at(dy, x & 1) + (x >> 1);
}

// Domain::noise has cells with two channels, so that no kernel has to divide:
//   deviation * kDeviationScale, and kInverseScale / deviation
// The deviation is the luma's, times the strength of denoising if that is above 1.
constexpr double kDeviationScale = 8;
constexpr double kInverseScale = 1 << 18;

inline uint16_t to_lane(double value) {
  return static_cast<uint16_t>(std::clamp<double>(value, 0, UINT16_MAX));
}

// A threshold, as so many deviations. There must be fewer than kDeviationScale.
struct Deviations {
  Deviations() = default;
  explicit Deviations(double count)
      : of_deviation(to_lane(count * 65536 / kDeviationScale)),
        of_inverse(to_lane(65536 * (32768 / kInverseScale) / count)) {}

  [[nodiscard]] int threshold(int deviation) const { return deviation * of_deviation >> 16; }
  // The whole number that takes the threshold nearest to 32768, and not above.
  [[nodiscard]] int inverse(unsigned inverse) const {
    return static_cast<int>(inverse * of_inverse >> 16);
  }

  uint16_t of_deviation = 0;
  uint16_t of_inverse = 0;
};

// The variance of a pixel in the balanced mosaic, with 1 for white, averaged over the colours.
NoiseModel balanced_noise(const FrameParams& params, bool is_mono);

}  // namespace bayerpacked::raw
