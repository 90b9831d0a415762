// SPDX-License-Identifier: LGPL-2.1-or-later
// The properties of colour control, which elements of several plugins share.
#pragma once

#include "camera/colour_controller.h"
#include "glue/property.h"

namespace bayerpacked {

// black-level, black-levels, auto-black and white-level.
void install_level_properties(const Properties<ColourProperties>& properties, GParamFlags flags);

// white-balance, and the properties that its modes take.
void install_balance_properties(const Properties<ColourProperties>& properties);

// Those of the balance, and gain, exposure, auto-levels, freeze, transfer, post-messages and
// levels.
void install_picture_properties(const Properties<ColourProperties>& properties,
                                const raw::ColourSettings& defaults);

// ccm and tuning-file.
void install_calibration_properties(const Properties<ColourProperties>& properties);

void install_decompand_property(const Properties<ColourProperties>& properties);

}  // namespace bayerpacked
