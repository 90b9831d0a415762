// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/render/tone_curve.h"

#include <algorithm>
#include <cmath>

#include "raw/render/row.h"

namespace bayerpacked::raw {
namespace {

// Both at tone-mapping=1. More headroom would cost the shadows too many of their 15 bits.
constexpr double kLift = 1.7;
constexpr double kHeadroom = 1.6;
// The curve's k at contrast=2. It keeps the slope at black between a quarter and 4.
constexpr double kMostSteepness = 4;

// The shelf makes a sensor's finest step as large as that of a 12-bit one, at most by this factor,
// which puts the thirteenth stop below white more than four 8-bit steps from the twelfth.
constexpr double kOrdinaryRange = 3300;
constexpr double kHighestShelf = 20;
// As a share of white. Above it the shelf fades, and middle grey rises by only a quarter of a stop.
constexpr double kShelfStart = 1.0 / 600;

double shelf_for(const FrameParams& params) {
  const double shown = params.decompanding.range / std::max(params.gain, 1.0);
  const double shelf = std::min(shown / kOrdinaryRange, kHighestShelf);
  // The headroom is a lift too.
  return std::max(std::pow(shelf, std::min(params.enhancement.tone_mapping, 1.0)) / params.headroom,
                  1.0);
}

}  // namespace

double headroom_for(const FrameParams& params) {
  // A gain below 1 would turn clipped highlights grey.
  return std::clamp(params.gain, 1.0, std::pow(kHeadroom, params.enhancement.tone_mapping));
}

ToneCurve make_tone_curve(const FrameParams& params) {
  const double grey_odds = kMiddleGrey / (1 - kMiddleGrey);
  const double lift =
      std::pow(kLift, params.enhancement.tone_mapping) * params.headroom / grey_odds;
  const double k = std::pow(kMostSteepness, params.enhancement.contrast - 1);
  const double shelf = shelf_for(params);
  const double slope_at_white = 1 / (k * lift * grey_odds);
  const double fading = (1 - slope_at_white) / (1 - kMiddleGrey);
  return {.rise_of_unlit = static_cast<float>(1 / (k * lift)),
          .fall_of_lit = static_cast<float>(1 / (k * lift * grey_odds)),
          .fall_of_unlit = static_cast<float>(1 / (lift * lift * grey_odds)),
          .has_shelf = shelf > 1,
          .shelf_start = static_cast<float>(kShelfStart * kWhite),
          .shelf_end = static_cast<float>(kShelfStart * kWhite * shelf),
          .fading = static_cast<uint16_t>(std::clamp(fading, 0.0, 1.0) * UINT16_MAX)};
}

Matrix saturated_matrix(const FrameParams& params) {
  constexpr std::array kInLuminance{0.2126, 0.7152, 0.0722};  // of sRGB's primaries
  const double saturation = params.enhancement.saturation;
  Matrix change = diagonal(saturation, saturation, saturation);
  for (size_t i = 0; i < change.size(); i++)
    change.at(i) += (1 - saturation) * kInLuminance.at(i % 3);
  return product(change, params.matrix);
}

}  // namespace bayerpacked::raw
