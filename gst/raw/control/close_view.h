// SPDX-License-Identifier: LGPL-2.1-or-later
// The 16-bit scale of the statistics is too coarse for the dark end of a sensor of 20 or 24 bits,
// where most scenes lie. So algorithms that need that end look at it magnified.
#pragma once

#include "raw/control/algorithms.h"

namespace bayerpacked::raw {

// The same frame with its light times `zoom`, and clipped where that passes 16 bits. While it
// lasts, the sampler gives that too.
class CloseView {
 public:
  CloseView(const FrameContext& whole, double zoom);
  CloseView(const CloseView&) = delete;
  CloseView& operator=(const CloseView&) = delete;
  ~CloseView() { frame_.sampler.magnify(1); }

  [[nodiscard]] const FrameContext& frame() const { return frame_; }
  [[nodiscard]] FrameParams params(const FrameParams& whole) const;

 private:
  FrameContext frame_;
  double zoom_;
};

// The zoom that shows most of a frame finely and unclipped. It is 1 unless the frame is companded
// from more than 16 bits.
double zoom_for_scene(const FrameContext& frame, const FrameParams& params);

// The pedestal that a companded sensor added before its curve, on the scale of the curve's result.
double estimate_companded_black(const FrameContext& frame);

}  // namespace bayerpacked::raw
