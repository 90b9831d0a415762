// SPDX-License-Identifier: LGPL-2.1-or-later
// What a raw file knows of a frame beyond what a sensor does. camera/frame_meta.h carries it too.
#pragma once

#include <vector>

#include "raw/control/frame_params.h"
#include "raw/control/sensor_view.h"

namespace bayerpacked::raw {

struct ShotMetadata {
  // They refine the frame's one black level, and like it are codes on the 16-bit scale.
  std::optional<SiteLevels> black_levels{};
  std::optional<Balance> balance{};
  std::optional<Matrix> matrix{};  // from balanced camera RGB to linear sRGB
  // The light of evenly spaced codes from 0, on the 16-bit scale. Empty for linear samples; else
  // its size is a power of two, and it ends higher than it starts and never falls.
  std::vector<uint16_t> linearisation{};
  // The pixels that saw light. The stored frame stands as the sensor.
  std::optional<SensorCrop> active_area{};
};

}  // namespace bayerpacked::raw
