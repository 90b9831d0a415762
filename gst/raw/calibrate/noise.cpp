// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/calibrate/noise.h"

#include <algorithm>
#include <cmath>

namespace bayerpacked::raw {
namespace {

// Six deviations.
constexpr double kOutlierVariances = 36;
// Each leaves out what the last one's mean shows to be outliers.
constexpr int kPasses = 4;
// A larger frame gives only some of its rows.
constexpr size_t kEnoughRows = 512;

// Four pixels of one colour, combined so that a slope, a row's offset and a column's all cancel.
NoiseAtLevel among_neighbours(const MeanFrame& frame, size_t x, size_t y) {
  const size_t step = frame.period();
  const double falling = frame.at(x, y) + frame.at(x + step, y + step);
  const double rising = frame.at(x + step, y) + frame.at(x, y + step);
  return {(falling - rising) * (falling - rising) / 4, (falling + rising) / 4};
}

}  // namespace

double code_step(const MeanFrame& frame) { return 65536 >> frame.format.layout->depth; }

NoiseAtLevel noise_of(const MeanFrame& frame, double black) {
  const bool is_temporal = !frame.variances.empty();
  // Odd, so that it meets every colour.
  const size_t row_step = frame.height / kEnoughRows | 1;
  NoiseAtLevel mean{HUGE_VAL, 0};
  double mean_square = 0;
  for (int pass = 0; pass < kPasses; pass++) {
    const double limit = kOutlierVariances * std::max(mean.variance, std::pow(code_step(frame), 2));
    NoiseAtLevel sum{0, 0};
    double squares = 0;
    double count = 0;
    for (size_t y = 0; y + frame.period() < frame.height; y += row_step) {
      for (size_t x = 0; x + frame.period() < frame.width; x++) {
        const NoiseAtLevel here =
            is_temporal ? NoiseAtLevel{frame.variances[y * frame.width + x], frame.at(x, y)}
                        : among_neighbours(frame, x, y);
        if (here.variance > limit)
          continue;
        sum = {sum.variance + here.variance, sum.level + here.level};
        squares += (here.level - black) * (here.level - black);
        count++;
      }
    }
    mean = {sum.variance / count, sum.level / count};
    mean_square = squares / count;
  }
  // Light flickers in proportion to itself. In the dark, all pixels drift alike.
  const double light = mean.level - black;
  const double flicker =
      frame.flicker * (light > std::sqrt(mean.variance) ? mean_square / (light * light) : 1);
  return {std::max(mean.variance - flicker, 0.0), mean.level};
}

}  // namespace bayerpacked::raw
