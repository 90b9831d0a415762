// SPDX-License-Identifier: LGPL-2.1-or-later
// The bayer-levels structure, which says what a frame got.
#pragma once

#include "glue/ref.h"
#include "raw/control/frame_params.h"

namespace bayerpacked {

// Each is GST_CLOCK_TIME_NONE if unknown.
struct FrameTimes {
  // With these, named as the level element names them.
  [[nodiscard]] Ref<GstStructure> structure(const char* name) const;

  GstClockTime timestamp = GST_CLOCK_TIME_NONE;
  GstClockTime stream_time = GST_CLOCK_TIME_NONE;
  GstClockTime running_time = GST_CLOCK_TIME_NONE;
  GstClockTime duration = GST_CLOCK_TIME_NONE;
};

FrameTimes times_of(GstBuffer* buffer, const GstSegment& segment);

struct LevelsReport {
  FrameTimes times;
  raw::FrameParams params;

  [[nodiscard]] Ref<GstStructure> structure() const;
};

}  // namespace bayerpacked
