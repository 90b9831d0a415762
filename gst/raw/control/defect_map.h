// SPDX-License-Identifier: LGPL-2.1-or-later
// The pixels and lines of a sensor that are known to be bad, and where a frame has them.
#pragma once

#include <compare>
#include <vector>

#include "raw/control/frame_metadata.h"

namespace bayerpacked::raw {

// Of the upright sensor, in the pixels of one binning, or else of one frame.
struct DefectMap {
  struct Pixel {
    ptrdiff_t y;
    ptrdiff_t x;

    auto operator<=>(const Pixel&) const = default;
  };

  [[nodiscard]] bool is_empty() const { return pixels.empty() && columns.empty() && rows.empty(); }
  // True outside the map too.
  [[nodiscard]] bool is_bad(ptrdiff_t x, ptrdiff_t y) const;
  void sort();

  ptrdiff_t width = 0;
  ptrdiff_t height = 0;
  // Each is sorted.
  std::vector<Pixel> pixels{};
  std::vector<ptrdiff_t> columns{};
  std::vector<ptrdiff_t> rows{};
};

// Where a frame lies on the upright sensor, in pixels of the frame's own size.
struct FramePlace {
  struct Side {
    [[nodiscard]] ptrdiff_t on_sensor(ptrdiff_t pixel) const { return first + step * pixel; }
    [[nodiscard]] ptrdiff_t in_frame(ptrdiff_t place) const { return (place - first) * step; }
    [[nodiscard]] bool shows(ptrdiff_t place) const {
      return in_frame(place) >= 0 && in_frame(place) < pixels;
    }
    bool operator==(const Side&) const = default;

    ptrdiff_t pixels = 0;
    ptrdiff_t sensor_pixels = 0;
    ptrdiff_t first = 0;
    ptrdiff_t step = 1;  // -1 if flipped
  };

  [[nodiscard]] bool fits(const DefectMap& sensor) const {
    return sensor.width == across.sensor_pixels && sensor.height == down.sensor_pixels;
  }
  [[nodiscard]] DefectMap in_frame(const DefectMap& sensor) const;
  // `known` with what `frame` has in place of the part that the frame shows.
  [[nodiscard]] DefectMap merged(DefectMap known, const DefectMap& frame) const;
  bool operator==(const FramePlace&) const = default;

  Side across;
  Side down;
};

// `view` has every crop that made the frame in its filter_crop.
FramePlace place_of_frame(size_t width, size_t height, const FrameMetadata& view);

}  // namespace bayerpacked::raw
