// SPDX-License-Identifier: LGPL-2.1-or-later
// Facts about a sensor, which elements of several plugins take.
#pragma once

#include "glue/property.h"

namespace bayerpacked {

inline GParamSpec* black_level_spec(GParamFlags flags) {
  return unsigned_spec(
      "black-level", "Black level",
      "What the sensor reads in the dark, on the 16-bit scale (64 at 10 bits is 4096)", flags,
      G_MAXUINT16);
}

inline GParamSpec* white_level_spec(GParamFlags flags) {
  return g_param_spec_uint(
      "white-level", "White level",
      "Where the sensor clips, on the 16-bit scale, if that is below its highest code", 1,
      G_MAXUINT16, G_MAXUINT16, flags);
}

}  // namespace bayerpacked
