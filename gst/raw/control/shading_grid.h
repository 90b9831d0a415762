// SPDX-License-Identifier: LGPL-2.1-or-later
// The gains that even out one frame's lens shading.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "raw/format/format.h"

namespace bayerpacked::raw {

// Of red, green and blue, and then 1. Mono has green's in all three.
using ShadingGains = float __attribute__((vector_size(16)));

// Gains at the centres of cells that cover the sensor. They are interpolated linearly between
// centres, and stay level beyond the outermost.
struct ShadingGrid {
  static constexpr size_t kMostPerSide = 32;
  static constexpr float kMostGain = 15.99F;

  // `share` of the way from the centre of `cell` to that of the next.
  struct Place {
    size_t cell;
    float share;
  };

  // Along one side of the cropped frame, before binning.
  struct Axis {
    size_t cells = 2;
    double start = 0;  // where pixel 0 lies, in cells from the first centre
    double step = 0;   // to the next pixel; negative in a flipped frame

    [[nodiscard]] Place place_of(double pixel) const {
      const double at = std::clamp(start + step * pixel, 0.0, static_cast<double>(cells - 1));
      const size_t cell = std::min(static_cast<size_t>(at), cells - 2);
      return {cell, static_cast<float>(at - static_cast<double>(cell))};
    }
    bool operator==(const Axis&) const = default;
  };

  static ShadingGains between(ShadingGains first, ShadingGains next, float share) {
    return first + (next - first) * share;
  }

  [[nodiscard]] ShadingGains in_row(size_t row, Place column) const {
    const ShadingGains* first = &gains[row * across.cells + column.cell];
    return between(first[0], first[1], column.share);
  }

  [[nodiscard]] ShadingGains gains_at(Place column, Place row) const {
    return between(in_row(row.cell, column), in_row(row.cell + 1, column), row.share);
  }

  // At a pixel of the cropped frame, before binning.
  [[nodiscard]] ShadingGains gains_at(double x, double y) const {
    return gains_at(across.place_of(x), down.place_of(y));
  }
  [[nodiscard]] float gain_at(Colour colour, double x, double y) const {
    return gains_at(x, y)[static_cast<size_t>(colour)];
  }

  Axis across;
  Axis down;
  // Row by row, from 1 to kMostGain. So what the sensor has clipped stays clipped.
  std::array<ShadingGains, kMostPerSide * kMostPerSide> gains{};
};

}  // namespace bayerpacked::raw
