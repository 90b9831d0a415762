// SPDX-License-Identifier: LGPL-2.1-or-later
// The shading gains at a frame's statistics. The cells themselves stay as the sensor gave them,
// since black, white and clipping are judged on those.
#pragma once

#include "raw/control/frame_params.h"
#include "raw/control/shading_grid.h"
#include "raw/control/statistics.h"

namespace bayerpacked::raw {

// Calls visit(index, gains) for each cell, if the frame is corrected.
template <typename Visit>
void for_each_shaded_cell(const Statistics& statistics, const FrameParams& params,
                          const Visit& visit) {
  const ShadingGrid* grid = params.shading;
  if (grid == nullptr)
    return;
  std::array<ShadingGrid::Place, Statistics::kCellsPerSide> columns{};
  for (size_t column = 0; column < statistics.columns; column++)
    columns[column] = grid->across.place_of(statistics.lefts[column] + 0.5);
  for (size_t row = 0, i = 0; row < statistics.rows(); row++) {
    const ShadingGrid::Place place = grid->down.place_of(statistics.tops[row] + 0.5);
    for (size_t column = 0; column < statistics.columns; column++)
      visit(i++, grid->gains_at(columns[column], place));
  }
}

// All 1 if the frame is not corrected.
inline ShadingGains shading_in(const Region& region, const FrameParams& params) {
  if (params.shading == nullptr)
    return ShadingGains{1, 1, 1, 1};
  return params.shading->gains_at(region.left + region.width / 2.0,
                                  region.top + region.height / 2.0);
}

}  // namespace bayerpacked::raw
