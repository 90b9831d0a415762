// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/develop/tone_control.h"

#include <utility>

#include "raw/develop/grey_world.h"
#include "raw/error.h"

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

std::string ToneControl::new_warning() {
  const bool automatic = white_balance == WhiteBalance::automatic;
  warned_of_gains &= automatic;
  if (!std::exchange(gains_were_set, false) || !automatic || std::exchange(warned_of_gains, true))
    return {};
  return text("red-gain=", manual.red, " and blue-gain=", manual.blue,
              " do nothing while white-balance is auto. Set white-balance=manual");
}

void ToneControl::forget() {
  measured.reset();
  warned_of_gains = false;
}

}  // namespace bayerpacked::raw
