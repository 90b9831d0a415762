// SPDX-License-Identifier: LGPL-2.1-or-later
// Naming a light by its colour, given the lights that a sensor has been calibrated in.
#pragma once

#include "raw/control/tuning.h"

namespace bayerpacked::raw {

// The temperature of a known light if this is the same one. Otherwise one that no known light has,
// and that keeps them in order of warmth.
double estimate_kelvin(Chroma light, const LightCurve& known);

// A known light whose temperature and colour disagree with this one's on which is warmer, or null.
const Light* out_of_order(const Light& light, const LightCurve& known);

}  // namespace bayerpacked::raw
