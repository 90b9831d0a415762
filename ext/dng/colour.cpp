// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/colour.h"

#include <algorithm>

#include "raw/develop/grey_world.h"

namespace bayerpacked::dng {
namespace {

constexpr raw::Matrix kXyzToSrgb{3.2406, -1.5372, -0.4986, -0.9689, 1.8758,
                                 0.0415, 0.0557,  -0.2040, 1.0570};
// How far the measured gains move towards each new frame's.
constexpr double kFollowRate = 0.1;

double stated_or(double stated, double measured) {
  return stated != 0 ? std::max(stated, raw::kMinChannelGain) : measured;
}

raw::Matrix xyz_to_camera(const ColourSettings& settings, const raw::Balance& balance) {
  if (!settings.matrix.empty())
    return raw::checked_matrix("color-matrix", settings.matrix, "Divide dcraw's numbers by 10000");
  // Readers find the light's colour by taking the neutral back through this matrix. So the camera
  // is one that sees sRGB once it is balanced, which makes that light D65.
  return raw::product(raw::diagonal(1 / balance.red, 1, 1 / balance.blue), kXyzToSrgb);
}

}  // namespace

Colour ColourMeter::follow(const ColourSettings& settings, const raw::Frame& frame,
                           const raw::Source& source) {
  if (settings.gains.red != 0 && settings.gains.blue != 0)
    forget();
  else if (const auto latest = raw::grey_world(frame, source, settings.range))
    move_towards(*latest);
  const raw::Balance measured = measured_.value_or(raw::Balance{});
  const raw::Balance balance{stated_or(settings.gains.red, measured.red),
                             stated_or(settings.gains.blue, measured.blue)};
  return {balance, xyz_to_camera(settings, balance)};
}

void ColourMeter::move_towards(const raw::Balance& latest) {
  const raw::Balance before = measured_.value_or(latest);
  measured_ = {before.red + kFollowRate * (latest.red - before.red),
               before.blue + kFollowRate * (latest.blue - before.blue)};
}

}  // namespace bayerpacked::dng
