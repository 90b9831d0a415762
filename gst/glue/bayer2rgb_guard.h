// SPDX-License-Identifier: LGPL-2.1-or-later
// The stock bayer2rgb accepts sizes that then crash it, so whoever feeds it must look out.
#pragma once

#include <gst/gst.h>

#include "raw/format/geometry.h"

namespace bayerpacked {

// Throws Error, with the cure, if `frame` would reach a bayer2rgb from this pad and crash it.
void check_bayer2rgb_survives(GstPad* source, const raw::Frame& frame);

// Whether dropping the last column would save a bayer2rgb, and cost no other consumer anything.
bool should_trim_for_bayer2rgb(GstPad* source, const raw::Frame& frame);

}  // namespace bayerpacked
