// SPDX-License-Identifier: LGPL-2.1-or-later
// Which part of a sensor a frame shows, and which way round. Both are relative to the upright
// picture of the whole sensor, which is what a tuning file's shading tables describe.
#pragma once

#include "raw/error.h"

namespace bayerpacked::raw {

// In the sensor's own pixels, so a binned frame has fewer, and before any flip.
struct SensorCrop {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;
  double sensor_width = 0;
  double sensor_height = 0;

  [[nodiscard]] bool fits() const {
    return width > 0 && height > 0 && left >= 0 && top >= 0 && left + width <= sensor_width &&
           top + height <= sensor_height;
  }
  [[nodiscard]] std::string description() const {
    return text(width, "x", height, " at ", left, ",", top, " of ", sensor_width, "x",
                sensor_height);
  }
  [[nodiscard]] std::string misfit() const {
    return description() + " is empty, or does not lie within the sensor";
  }
  bool operator==(const SensorCrop&) const = default;
};

struct Flips {
  bool horizontal = false;
  bool vertical = false;

  bool operator==(const Flips&) const = default;
};

}  // namespace bayerpacked::raw
