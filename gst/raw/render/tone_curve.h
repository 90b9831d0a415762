// SPDX-License-Identifier: LGPL-2.1-or-later
// The tone curve, in linear light. It bends the odds of a level, light / (white - light), so black
// and white stay where they are, and every step of it rises:
//   1. For a sensor of high dynamic range, a shelf multiplies the odds of the deepest shadows.
//   2. Tone mapping multiplies all odds, which lifts shadows and compresses highlights (Reinhard).
//   3. Contrast takes odds o, relative to middle grey's, to o * (k * o + 1) / (o + k).
// That is a ratio of polynomials, so it needs one division and no table.
#pragma once

#include "raw/control/frame_params.h"

namespace bayerpacked::raw {

constexpr double kMiddleGrey = 0.18;

// Whether the tone stage runs. It then applies the colour matrix too.
inline bool has_tone(const FrameParams& params) {
  const Enhancement& wanted = params.enhancement;
  return wanted.contrast != 1 || wanted.saturation != 1 || wanted.tone_mapping != 0;
}

// How much of the gain the tone curve should apply in place of the levels, which would clip.
double headroom_for(const FrameParams& params);

// With `lit` for the light and `unlit` for what it lacks of white,
//   curve = lit * rise / (lit * rise + fall), where
//   rise = lit + rise_of_unlit * unlit and fall = unlit * (fall_of_lit * lit + fall_of_unlit *
//   unlit)
// A shelf first multiplies `lit` by light + shelf_end, and `unlit` by light + shelf_start.
struct ToneCurve {
  float rise_of_unlit;
  float fall_of_lit;
  float fall_of_unlit;
  bool has_shelf;
  float shelf_start;
  float shelf_end;
  // Pale colours fade as the curve flattens, or their noise and tints would stand out. Each channel
  // moves towards the brightest by this share, in Q16, of what the darkest has above middle grey.
  uint16_t fading;
};

ToneCurve make_tone_curve(const FrameParams& params);

// The camera's matrix, followed by the change of saturation.
Matrix saturated_matrix(const FrameParams& params);

}  // namespace bayerpacked::raw
