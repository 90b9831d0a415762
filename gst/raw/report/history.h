// SPDX-License-Identifier: LGPL-2.1-or-later
// What a stream's surveys add up to, in memory that does not grow with their number.
#pragma once

#include "raw/control/survey.h"

namespace bayerpacked::raw {

struct History {
  struct Moment {
    uint64_t frame;
    std::array<double, 4> means;
    double focus;
  };

  // A survey of another format, size or depth starts it afresh.
  void add(const Survey& survey, uint64_t frame);

  // Counts are totals, extremes are those of all, and the rest are means. Empty before the first.
  std::optional<Survey> whole{};
  uint64_t surveys = 0;
  uint64_t temporal_surveys = 0;  // those that had a frame before them
  uint64_t repeats = 0;           // frames that equal the one before
  uint64_t restarts = 0;
  // Of every `stride`th survey.
  std::vector<Moment> moments{};
  uint64_t stride = 1;
};

}  // namespace bayerpacked::raw
