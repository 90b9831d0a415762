// SPDX-License-Identifier: LGPL-2.1-or-later
// An editor grades a sequence as one clip, so what was measured for its first file holds for all.
#pragma once

#include <tuple>

#include "dng/colour.h"

namespace bayerpacked::dng {

class SequenceColour {
 public:
  // Fills the levels and the colour of a frame's file. The balance still follows the light.
  // `color_matrix` is the user's.
  void describe(const ColourController& colour, const raw::FrameParams& params,
                const std::optional<raw::Matrix>& color_matrix, Metadata& metadata);

  // A sentence on what was measured, the first time that it is asked for. Otherwise empty.
  std::string take_news(const ColourController& colour, const Metadata& metadata, bool is_mono);

 private:
  // What the user said about colour. A change in it makes a new matrix.
  using Stated = std::tuple<std::optional<raw::Matrix>, const raw::Tuning*, double, double>;

  std::shared_ptr<const raw::DecompandCurve> curve_;  // on whose scale the black level is
  std::optional<raw::SiteLevels> measured_black_;
  std::optional<raw::Matrix> matrix_;
  Stated stated_;
  bool has_told_ = false;
};

}  // namespace bayerpacked::dng
