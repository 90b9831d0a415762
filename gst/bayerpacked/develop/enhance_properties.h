// SPDX-License-Identifier: LGPL-2.1-or-later
// bayerdevelop's enhance, and the strengths that it stands for.
#pragma once

#include "camera/colour_controller.h"
#include "glue/property.h"

namespace bayerpacked {

void install_enhance_properties(const Properties<ColourProperties>& properties);

}  // namespace bayerpacked
