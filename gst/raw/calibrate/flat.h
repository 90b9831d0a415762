// SPDX-License-Identifier: LGPL-2.1-or-later
// What frames of an even white field tell: the lens's shading.
#pragma once

#include "raw/calibrate/mean_frame.h"
#include "raw/control/defect_map.h"
#include "raw/control/tuning.h"

namespace bayerpacked::raw {

struct FlatSetup {
  SiteLevels black;
  double white;
  FramePlace place;
  DefectMap defects;  // of the frame
  size_t columns;     // of the tables
  size_t rows;
};

struct FlatFindings {
  // As in rpi.alsc: at the centres of cells over the upright sensor, row by row, from 1 upwards.
  std::vector<double> luminance{};
  std::vector<double> red{};  // these two are empty for mono
  std::vector<double> blue{};
  Chroma light{};      // where the field is brightest
  double level = 0;    // of green there, as a share of the range
  double texture = 0;  // the deviation of the field from a smooth one, as a share of its level
  std::vector<std::string> doubts{};
};

// Throws Error if the field is clipped, dark or textured.
FlatFindings measure_flat(const MeanFrame& frame, const FlatSetup& setup);

}  // namespace bayerpacked::raw
