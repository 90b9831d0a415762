// SPDX-License-Identifier: LGPL-2.1-or-later
// Estimates the colour of the light from one frame.
#pragma once

#include "raw/control/scene.h"
#include "raw/control/tuning.h"

namespace bayerpacked::raw {

// From the frame alone. Empty if all is black or clipped.
std::optional<Chroma> estimate_illuminant(const Statistics& statistics, const Scene& scene,
                                          const FrameParams& params);

// For a frame that is mostly black: the mean colour of what is lit, and of its brightest `patch`.
std::optional<Chroma> chroma_of_subject(const Statistics& statistics, const Scene& scene,
                                        const Cell& patch, const Region& patch_region,
                                        const FrameParams& params);

// The mean colour of the cells that are not clipped.
std::optional<Chroma> mean_chroma(const Statistics& statistics, const FrameParams& params);

struct CurveFit {
  Chroma light;
  // How far from the curve the frame's greys lie, if it has many and none are on it. Otherwise 0.
  double greys_off_curve;
};

// The real light that best explains an estimate.
CurveFit fit_to_curve(Chroma estimate, const Statistics& statistics, const FrameParams& params,
                      const LightCurve& curve);

}  // namespace bayerpacked::raw
