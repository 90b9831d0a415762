// SPDX-License-Identifier: LGPL-2.1-or-later
// A stream of equal frames at a steady rate: bytes, frame numbers and times.
#pragma once

#include <gst/gst.h>

#include "raw/format/framing.h"

namespace bayerpacked {

struct Timeline {
  raw::Frame frame;
  raw::Framing framing;
  int rate_numerator;  // 0 for stills, which have no times
  int rate_denominator;

  [[nodiscard]] GstClockTime time_of(uint64_t number) const;
  // Between bytes, time and frame numbers (GST_FORMAT_DEFAULT), rounding down to a frame.
  [[nodiscard]] std::optional<int64_t> convert(GstFormat from, int64_t value, GstFormat to) const;
  [[nodiscard]] std::optional<int64_t> duration_of(uint64_t length) const;
  // A new buffer with the rows of the frame that `input` begins with, timed by its number.
  [[nodiscard]] GstBuffer* image_in(GstBuffer* input, uint64_t number) const;
};

}  // namespace bayerpacked
