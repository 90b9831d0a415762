// SPDX-License-Identifier: LGPL-2.1-or-later
// A device's format and frame rate, the same for the single- and multi-planar APIs.
#pragma once

#include <optional>
#include <vector>

#include "v4l2/driver/device.h"

namespace bayerpacked::v4l2 {

struct Mode {
  uint32_t fourcc = 0;
  uint32_t width = 0;
  uint32_t height = 0;
  // The driver's to say.
  uint32_t bytes_per_line = 0;
  uint32_t buffer_bytes = 0;
  uint32_t colorspace = V4L2_COLORSPACE_DEFAULT;

  [[nodiscard]] bool is_like(const Mode& other) const {
    return fourcc == other.fourcc && width == other.width && height == other.height;
  }
  [[nodiscard]] bool is_rounded_up_from(uint32_t picture_width) const {
    constexpr uint32_t kWidestRounding = 64;
    return picture_width > 0 && picture_width < width && width - picture_width < kWidestRounding;
  }
  [[nodiscard]] std::string description() const;
};

// The sizes that one side can have.
struct Side {
  uint32_t min;
  uint32_t max;
  uint32_t step = 1;

  [[nodiscard]] bool has(uint32_t size) const { return size >= min && size <= max; }
};

struct Sizes {
  Side width;
  Side height;
};

// Frames per second; 0/1 when not known.
struct Rate {
  int numerator = 0;
  int denominator = 1;

  bool operator==(const Rate&) const = default;
  [[nodiscard]] bool is_known() const { return numerator != 0; }
  [[nodiscard]] double per_second() const { return static_cast<double>(numerator) / denominator; }
  [[nodiscard]] GstClockTime frame_time() const {
    return numerator > 0 ? gst_util_uint64_scale_int(GST_SECOND, denominator, numerator)
                         : GST_CLOCK_TIME_NONE;
  }
};

Rate rate_of(const v4l2_fract& interval);
// To a thousandth of a frame a second.
Rate rate_near(double per_second);

// With a bus code, those that a media-controller node can make of it, if the driver says.
std::vector<uint32_t> fourccs_of(const Device& device, uint32_t bus_code = 0);
Mode current_mode(const Device& device);
std::optional<Mode> try_mode(const Device& device, const Mode& wanted);
// These return what the driver made of the wish.
Mode set_mode(const Device& device, const Mode& wanted);
Rate set_rate(const Device& device, Rate wanted);
Rate current_rate(const Device& device);

}  // namespace bayerpacked::v4l2
