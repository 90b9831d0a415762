// SPDX-License-Identifier: LGPL-2.1-or-later
// A sensor's noise: read noise, which is the same at any level, and photon shot noise.
#pragma once

#include <optional>

namespace bayerpacked::raw {

// Variances of one sample. Levels count from black, and are on the 16-bit scale unless it is said.
struct NoiseModel {
  [[nodiscard]] double variance_at(double level) const { return at_black + per_level * level; }
  // When levels are multiplied by `gain`.
  [[nodiscard]] NoiseModel amplified(double gain) const {
    return {at_black * gain * gain, per_level * gain};
  }

  double at_black = 0;
  double per_level = 0;
};

// What is remembered of a stream's measured noise.
struct NoiseTracking {
  std::optional<NoiseModel> in_use;
  NoiseModel aim;
  double analogue_gain = 1;  // that both are for
  double seconds = 0;        // since it was measured
  int misses = 0;            // measurements in a row that differed from the aim
};

}  // namespace bayerpacked::raw
