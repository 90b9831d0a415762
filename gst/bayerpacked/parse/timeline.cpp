// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/parse/timeline.h"

#include <algorithm>

namespace bayerpacked {

GstClockTime Timeline::time_of(uint64_t number) const {
  if (rate_numerator == 0)
    return number == 0 ? 0 : GST_CLOCK_TIME_NONE;
  return gst_util_uint64_scale(number, rate_denominator * GST_SECOND, rate_numerator);
}

std::optional<int64_t> Timeline::convert(GstFormat from, int64_t value, GstFormat to) const {
  if (from == to || value == -1)
    return value;
  if (value < 0)
    return std::nullopt;

  auto number = static_cast<uint64_t>(value);
  if (from == GST_FORMAT_BYTES) {
    number = framing.frames_before(number);
  } else if (from == GST_FORMAT_TIME && rate_numerator != 0) {
    // The last frame whose time, as time_of() rounds it, is not later.
    number =
        gst_util_uint64_scale_ceil(number + 1, rate_numerator, rate_denominator * GST_SECOND) - 1;
  } else if (from != GST_FORMAT_DEFAULT) {
    return std::nullopt;
  }

  uint64_t result = UINT64_MAX;
  if (to == GST_FORMAT_DEFAULT)
    result = number;
  else if (to == GST_FORMAT_TIME)
    result = time_of(number);
  else if (to == GST_FORMAT_BYTES && number <= framing.frames_before(INT64_MAX))
    result = framing.start_of(number);
  return result <= INT64_MAX ? std::optional(static_cast<int64_t>(result)) : std::nullopt;
}

std::optional<int64_t> Timeline::duration_of(uint64_t length) const {
  return convert(GST_FORMAT_DEFAULT, static_cast<int64_t>(framing.frames_in(length)),
                 GST_FORMAT_TIME);
}

GstBuffer* Timeline::image_in(GstBuffer* input, uint64_t number) const {
  const size_t bytes =
      std::min(framing.image_bytes, gst_buffer_get_size(input) - framing.frame_offset);
  GstBuffer* image =
      gst_buffer_copy_region(input, GST_BUFFER_COPY_MEMORY, framing.frame_offset, bytes);
  GST_BUFFER_PTS(image) = GST_BUFFER_DTS(image) = time_of(number);
  if (GST_CLOCK_TIME_IS_VALID(time_of(number + 1)))
    GST_BUFFER_DURATION(image) = time_of(number + 1) - time_of(number);
  GST_BUFFER_OFFSET(image) = number;
  GST_BUFFER_OFFSET_END(image) = number + 1;
  return image;
}

}  // namespace bayerpacked
