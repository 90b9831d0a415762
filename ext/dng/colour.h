// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses the white balance and the matrix that each file states.
#pragma once

#include <vector>

#include "dng/metadata.h"
#include "raw/format/source.h"

namespace bayerpacked::dng {

struct ColourSettings {
  raw::Range range{};
  std::vector<double> matrix{};
  raw::Balance gains{0, 0};  // 0 is measured
};

class ColourMeter {
 public:
  // Throws Error if the settings cannot work.
  Colour follow(const ColourSettings& settings, const raw::Frame& frame, const raw::Source& source);
  void forget() { measured_.reset(); }

 private:
  void move_towards(const raw::Balance& latest);

  std::optional<raw::Balance> measured_;
};

}  // namespace bayerpacked::dng
