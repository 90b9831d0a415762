// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/develop/tone_control.h"

#include "raw/develop/grey_world.h"

namespace bayerpacked::raw {
namespace {

// How far the automatic gains move towards each new frame's.
constexpr double kFollowRate = 0.1;

}  // namespace

Tone ToneControl::follow(const Frame& frame, const Source& source) {
  const Range range{black_level, white_level};
  const std::optional<Balance> latest =
      white_balance == WhiteBalance::automatic ? grey_world(frame, source, range) : std::nullopt;
  if (latest && measured) {
    measured->red += kFollowRate * (latest->red - measured->red);
    measured->blue += kFollowRate * (latest->blue - measured->blue);
  } else if (latest) {
    measured = latest;
  }
  return make_tone(frame.format, range, gain, balance(), transfer == Transfer::srgb);
}

}  // namespace bayerpacked::raw
