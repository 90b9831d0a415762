// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <cstdint>

namespace bayerpacked::raw {

// What libcamera has the hardware subtract before it compresses. It is not part of the data.
constexpr uint16_t kPispOffset = 2048;

}  // namespace bayerpacked::raw
