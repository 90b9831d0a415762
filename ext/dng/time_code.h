// SPDX-License-Identifier: LGPL-2.1-or-later
// Gives each frame of a sequence its time code.
#pragma once

#include <gst/gst.h>

#include "dng/metadata.h"

namespace bayerpacked::dng {

class TimeCoder {
 public:
  // Call it once for every frame. Empty at a rate too high for a time code.
  std::optional<TimeCode> next(GstBuffer* buffer, const GstSegment& segment, Fraction rate);
  // After this, times need not carry on from those before.
  void start_segment() { origin_.reset(); }

 private:
  // Frames are timed from the first, so that jitter around half a frame skips no number.
  struct Origin {
    GstClockTime time;
    Fraction rate;
  };

  uint64_t number_of(GstBuffer* buffer, const GstSegment& segment, Fraction rate);

  std::optional<Origin> origin_;
  uint64_t next_number_ = 0;
};

}  // namespace bayerpacked::dng
