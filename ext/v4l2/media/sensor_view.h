// SPDX-License-Identifier: LGPL-2.1-or-later
// Which part of its sensor a camera's frames show, and which way round.
#pragma once

#include "raw/control/frame_metadata.h"
#include "v4l2/media/hardware.h"

namespace bayerpacked::v4l2 {

// With sensor_crop and flips alone, as far as the driver tells them for frames in `mode`.
raw::FrameMetadata sensor_view_of(const Hardware& hardware, const Mode& mode);

}  // namespace bayerpacked::v4l2
