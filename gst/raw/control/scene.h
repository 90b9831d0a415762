// SPDX-License-Identifier: LGPL-2.1-or-later
// What several algorithms need to know about a frame's statistics, worked out once.
#pragma once

#include "raw/control/statistics.h"

namespace bayerpacked::raw {

// Red, green and blue on the 16-bit scale. Mono has three equal numbers.
using Rgb = std::array<double, 3>;

struct Scene {
  static constexpr size_t kZonesPerSide = 6;

  double code = 1;        // one step of the sensor's samples
  double noise = 0;       // the deviation of one sample, where the frame is darkest
  double darkest = 0;     // the middle of the noise there, over all colours
  Rgb dark{};             // the same for each colour
  double dark_share = 0;  // of the cells, that are as dark as that
  double brightest = 0;   // the 99th percentile of the cells' means
  Rgb mean{};             // of the cells that are not clipped
  double clipped_share = 0;
  std::array<float, kZonesPerSide * kZonesPerSide> zones{};  // their means above `darkest`

  // Nothing but noise, or one value throughout.
  bool is_blank = true;

  // Black has no colour, which tells it from a dim wall.
  [[nodiscard]] bool has_black_area(double share) const {
    const auto [least, most] = std::minmax_element(dark.begin(), dark.end());
    return dark_share >= share && darkest <= kHighestBlack &&
           *most - *least < 2 * noise + 0.05 * darkest;
  }
  [[nodiscard]] bool is_mostly_black() const { return has_black_area(0.8); }
  // As a thermal camera's frames are: more than 12 bits, and a range that is narrow for its level.
  [[nodiscard]] bool is_narrow_and_fine() const {
    return code < 16 && brightest - darkest < darkest;
  }
  [[nodiscard]] bool is_clipped() const { return clipped_share > 0.95; }
};

Scene analyse_scene(const Statistics& statistics, double white);

}  // namespace bayerpacked::raw
