// SPDX-License-Identifier: LGPL-2.1-or-later
// sensor-crop and sensor-flip, which tell lens shading where the frames of a dump lay on the
// sensor.
#pragma once

#include "camera/colour_controller.h"
#include "glue/property.h"

namespace bayerpacked {

void install_shading_properties(const Properties<ColourProperties>& properties);

}  // namespace bayerpacked
