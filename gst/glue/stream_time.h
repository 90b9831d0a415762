// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include <optional>

namespace bayerpacked {

// Unlike gst_segment_to_stream_time(), it serves a frame that starts before its segment, as one
// does after a seek into its middle.
inline std::optional<GstClockTime> stream_time_of(GstBuffer* buffer, const GstSegment& segment) {
  GstClockTime time = 0;
  if (segment.format != GST_FORMAT_TIME || !GST_BUFFER_PTS_IS_VALID(buffer) ||
      gst_segment_to_stream_time_full(&segment, GST_FORMAT_TIME, buffer->pts, &time) <= 0)
    return std::nullopt;
  return time;
}

}  // namespace bayerpacked
