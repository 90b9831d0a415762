// SPDX-License-Identifier: LGPL-2.1-or-later
// Measures a sensor's noise in one frame of any scene.
#pragma once

#include "raw/control/frame_params.h"
#include "raw/control/sampler.h"

namespace bayerpacked::raw {

struct MeasuredNoise {
  NoiseModel model;
  // A low and a high level of the frame. The model may be far off elsewhere.
  std::array<double, 2> levels{};
};

// `params` has the black and white levels. Empty if the frame is tiny, blank or clipped.
std::optional<MeasuredNoise> measure_noise(StatisticsSampler& sampler, const Source& source,
                                           const FrameParams& params);

}  // namespace bayerpacked::raw
