// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "raw/calibrate/chart_view.h"

namespace bayerpacked::raw {

// Finds a ColorChecker at any orientation, mirrored or not.
std::optional<Corners> find_chart(CellImage image);

}  // namespace bayerpacked::raw
