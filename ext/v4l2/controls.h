// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <vector>

#include "v4l2/device.h"

namespace bayerpacked::v4l2 {

// Sets a control for each field, named as v4l2src and `v4l2-ctl --list-ctrls` name it.
// Returns a complaint for each one that could not be set.
std::vector<std::string> set_controls(const Device& device, const GstStructure* controls);

}  // namespace bayerpacked::v4l2
