// SPDX-License-Identifier: LGPL-2.1-or-later
// What a ColorChecker says of a sensor's colours in one light.
#pragma once

#include <string>

#include "raw/calibrate/chart_fit.h"
#include "raw/calibrate/chart_view.h"

namespace bayerpacked::raw {

struct ChartRequest {
  std::vector<double> corners{};  // x and y of each, or empty to find the chart
  std::optional<double> kelvin{};
  std::optional<SiteLevels> black{};     // if it is known
  std::optional<double> fitted_black{};  // else what an earlier chart gave
  double white = UINT16_MAX;
  Tuning tuning{};  // for its curve and its shading tables
};

struct ChartCalibration {
  Corners corners;
  double kelvin;
  ChartFit fit;  // its black level is 0 if the request had one
  std::string summary{};
  std::vector<std::string> doubts{};
};

// Throws a SettingError for bad corners, and an Error for a frame that does not suit.
ChartCalibration calibrate_chart(const MeanFrame& frame, const ChartRequest& request);

}  // namespace bayerpacked::raw
