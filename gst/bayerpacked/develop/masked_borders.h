// SPDX-License-Identifier: LGPL-2.1-or-later
// Follows which borders of the input saw no light, by the frames' active area.
#pragma once

#include <gst/gst.h>

#include <optional>

#include "raw/control/sensor_view.h"
#include "raw/format/geometry.h"

namespace bayerpacked {

// For the streaming thread. Each call returns the borders if they have changed.
class MaskedBorders {
 public:
  std::optional<raw::Crop> after(GstEvent* event);
  std::optional<raw::Crop> before(GstBuffer* buffer);

 private:
  std::optional<raw::Crop> update();

  std::optional<raw::SensorCrop> area_;
  int width_ = 0;
  int height_ = 0;
  raw::Crop borders_;
};

}  // namespace bayerpacked
