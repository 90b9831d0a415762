// SPDX-License-Identifier: LGPL-2.1-or-later
// The average of the frames that a calibration is made from.
#pragma once

#include <vector>

#include "raw/control/frame_metadata.h"
#include "raw/rows/row_loop.h"

namespace bayerpacked::raw {

struct MeanFrame {
  [[nodiscard]] float at(size_t x, size_t y) const { return samples[y * width + x]; }
  // From one pixel to the next of its colour.
  [[nodiscard]] size_t period() const { return format.is_mono() ? 1 : 2; }

  Format format;
  size_t width = 0;
  size_t height = 0;
  size_t frames = 0;
  std::vector<float> samples{};  // row by row, cropped, on the 16-bit scale
  // Of each pixel, from frame to frame. Empty if all frames are the same.
  std::vector<float> variances{};
  double flicker = 0;  // the variance of the frames' own means
  // Its filter_crop includes the crop that made this frame.
  FrameMetadata metadata{};
};

class FrameAverager {
 public:
  FrameAverager(const Frame& input, const Crop& crop, unsigned junk_bits);

  void add(const Source& source);
  // Needs at least one frame.
  [[nodiscard]] MeanFrame finish(const FrameMetadata& metadata) &&;

 private:
  RowLoop reader_;
  MeanFrame mean_;  // until finish(), its variances are sums of squares
  double mean_level_ = 0;
};

}  // namespace bayerpacked::raw
