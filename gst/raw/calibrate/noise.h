// SPDX-License-Identifier: LGPL-2.1-or-later
// A sensor's noise, from frames without detail.
#pragma once

#include "raw/calibrate/mean_frame.h"

namespace bayerpacked::raw {

// From one of the frame's codes to the next, on the 16-bit scale.
double code_step(const MeanFrame& frame);

// Means over the frame, without its outliers.
struct NoiseAtLevel {
  double variance;  // of one frame's sample
  double level;     // with black
};

// From frame to frame, or for a single frame from pixel to pixel. `black` tells how much of each
// sample flickers with the light.
NoiseAtLevel noise_of(const MeanFrame& frame, double black);

}  // namespace bayerpacked::raw
