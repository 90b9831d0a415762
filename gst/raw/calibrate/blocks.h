// SPDX-License-Identifier: LGPL-2.1-or-later
// A frame in coarse blocks, whose levels a few bad pixels do not move.
#pragma once

#include <array>
#include <span>

#include "raw/calibrate/mean_frame.h"
#include "raw/control/defect_map.h"

namespace bayerpacked::raw {

// Calibration needs at least this many pixels each way.
constexpr size_t kLeastCalibratedSide = 32;

struct Quartiles {
  double lower = 0;
  double upper = 0;
  double mean = 0;  // of the values between them
};

// Reorders `values`, which must not be empty.
Quartiles quartiles_of(std::span<float> values);

// One site's pixels in a block.
struct Block {
  double x;  // of their middle
  double y;
  Quartiles samples;
};

// For red, the green beside red, the green beside blue, and blue, or a mono frame's 2x2 likewise.
using SiteBlocks = std::array<std::vector<Block>, 4>;

// The index into SiteBlocks or SiteLevels for a pixel.
size_t colour_index(Order order, size_t x, size_t y);

// Up to `most` each way, with sides of at least `least_side`. Pixels in `bad` are left out, and so
// is a block that has no others at some site. Throws Error if the frame is too small.
SiteBlocks blocks_of(const MeanFrame& frame, size_t most, size_t least_side, const DefectMap& bad);

}  // namespace bayerpacked::raw
