// SPDX-License-Identifier: LGPL-2.1-or-later
// What frames with the cap on tell: black, read noise and defects.
#pragma once

#include "raw/calibrate/mean_frame.h"
#include "raw/control/defect_map.h"
#include "raw/control/frame_params.h"

namespace bayerpacked::raw {

// Levels are on the 16-bit scale.
struct DarkFindings {
  SiteLevels black{};
  double read_noise = 0;
  double unevenness = 0;    // from the darkest part of the frame to the brightest
  double defect_limit = 0;  // how far from black a good pixel may be
  DefectMap defects{};      // of the frame
  std::vector<std::string> doubts{};
};

// Throws Error if light has reached the sensor. `expected` is a black level from elsewhere.
DarkFindings measure_dark(const MeanFrame& frame, std::optional<double> expected);

}  // namespace bayerpacked::raw
