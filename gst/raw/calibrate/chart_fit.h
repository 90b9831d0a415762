// SPDX-License-Identifier: LGPL-2.1-or-later
// The balance and the matrix that take a chart's patches to their published colours.
#pragma once

#include <optional>
#include <vector>

#include "raw/calibrate/chart_colours.h"
#include "raw/control/tuning.h"

namespace bayerpacked::raw {

struct PatchSample {
  size_t patch;
  Triple level;    // on the 16-bit scale, less the black level if that is known
  Triple shading;  // the gains that even out the lens there
};

// CIE76 at the best exposure.
struct ChartError {
  double mean = 0;
  double worst = 0;
  size_t worst_patch = 0;
};

struct ChartFit {
  Chroma light;
  Matrix matrix = kIdentity;  // its rows sum to 1
  double black = 0;           // what is still to be taken from the levels
  double flare = 0;           // stray light of the light's colour, as a share of white
  ChartError before;          // with the same black and balance, and a typical matrix
  ChartError after;           // both with the flare left in, as a picture has it
};

// Least squares in L*a*b*. It fits the flare if `black` is given, and else the black level: one
// chart cannot tell the two apart.
ChartFit fit_chart(const std::vector<PatchSample>& samples, std::optional<double> black);

}  // namespace bayerpacked::raw
