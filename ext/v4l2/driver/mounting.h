// SPDX-License-Identifier: LGPL-2.1-or-later
// Which way up a sensor's frames are, by its mounting and its flips.
#pragma once

#include "raw/control/sensor_view.h"
#include "v4l2/driver/controls.h"

namespace bayerpacked::v4l2 {

// The value for an image-orientation tag. Empty if the driver does not state the mounting.
std::optional<std::string> image_orientation(const DeviceFile& sensor);

bool is_upside_down(const DeviceFile& sensor);

// How frames are mirrored against those that auto-rotate gives, which is how libcamera lays shading
// tables on them. Empty if the driver has neither flips nor a mounting.
std::optional<raw::Flips> flips_from_upright(const DeviceFile& sensor);

// `requests`, which may be null, and the flips that turn the picture upright, if any do. A flip
// that `requests` names stays as it is there.
std::shared_ptr<const GstStructure> with_upright_flips(std::shared_ptr<const GstStructure> requests,
                                                       const DeviceFile& sensor);

// Empty if they can, or if the sensor is not known to be turned.
std::optional<std::string> why_flips_cannot_right(const DeviceFile& sensor);

}  // namespace bayerpacked::v4l2
