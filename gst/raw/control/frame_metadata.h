// SPDX-License-Identifier: LGPL-2.1-or-later
// What a frame's maker knows about it. camera/frame_meta.h carries it on a buffer.
#pragma once

#include <cstdint>
#include <optional>

#include "raw/control/sensor_view.h"

namespace bayerpacked::raw {

// As on the Raspberry Pi.
constexpr double kIsoAtUnityGain = 100;

struct FrameMetadata {
  std::optional<uint64_t> exposure_nanoseconds{};
  std::optional<double> analogue_gain{};  // 1 is unity
  // Both on the 16-bit scale.
  std::optional<unsigned> black_level{};
  std::optional<unsigned> white_level{};
  std::optional<SensorCrop> sensor_crop{};
  std::optional<Flips> flips{};
  // What our filters have left of the frame that those two describe, which stands as the sensor.
  std::optional<SensorCrop> filter_crop{};

  bool operator==(const FrameMetadata&) const = default;
};

}  // namespace bayerpacked::raw
