// SPDX-License-Identifier: LGPL-2.1-or-later
// rpi.noise, of which a dark gives one number and a flat field the other.
#pragma once

#include "bayerpacked/calibrate/calibration.h"

namespace bayerpacked {

// Both take a variance at the frames' own gain, and keep what the file says of the other.
void write_read_noise(Calibration& run, double at_black);
// Returns the variance for each level, which is what the read noise leaves of `variance`.
double write_shot_noise(Calibration& run, double variance, double level);

}  // namespace bayerpacked
