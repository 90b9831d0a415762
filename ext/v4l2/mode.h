// SPDX-License-Identifier: LGPL-2.1-or-later
// A device's format and frame rate, the same for the single- and multi-planar APIs.
#pragma once

#include <optional>

#include "v4l2/device.h"

namespace bayerpacked::v4l2 {

struct Mode {
  uint32_t fourcc = 0;
  uint32_t width = 0;
  uint32_t height = 0;
  // The driver's to say.
  uint32_t bytes_per_line = 0;
  uint32_t buffer_bytes = 0;

  [[nodiscard]] bool is_like(const Mode& other) const {
    return fourcc == other.fourcc && width == other.width && height == other.height;
  }
  [[nodiscard]] std::string description() const;
};

// Frames per second; 0/1 when not known.
struct Rate {
  int numerator = 0;
  int denominator = 1;

  bool operator==(const Rate&) const = default;
  [[nodiscard]] GstClockTime frame_time() const {
    return numerator > 0 ? gst_util_uint64_scale_int(GST_SECOND, denominator, numerator)
                         : GST_CLOCK_TIME_NONE;
  }
};

Rate rate_of(const v4l2_fract& interval);

Mode current_mode(const Device& device);
std::optional<Mode> try_mode(const Device& device, const Mode& wanted);
// These return what the driver made of the wish.
Mode set_mode(const Device& device, const Mode& wanted);
Rate current_rate(const Device& device);
Rate set_rate(const Device& device, Rate wanted);

}  // namespace bayerpacked::v4l2
