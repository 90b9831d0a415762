// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "raw/develop/tone.h"
#include "raw/format/source.h"

namespace bayerpacked::raw {

constexpr double kMinChannelGain = 1.0 / 16;
constexpr double kMaxChannelGain = 16;

// The gains that make a plain Bayer frame grey on average, from a grid of its 2x2 cells that
// leaves out clipped ones. Empty when there is nothing to go by: mono, all black or all clipped.
std::optional<Balance> grey_world(const Frame& frame, const Source& source, Range range);

}  // namespace bayerpacked::raw
