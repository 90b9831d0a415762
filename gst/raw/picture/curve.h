// SPDX-License-Identifier: LGPL-2.1-or-later
// The transfer curve as 16 straight segments, since every CPU can look up 16 bytes at once.
#pragma once

#include <array>
#include <cstdint>

namespace bayerpacked::raw {

// Shaded values are in eighths of an 8-bit step.
constexpr int kShadeBits = 3;

// With `top` for the light's top eight bits, of 15, the segment is the sum of
//   dark_segments[0][min(top, 15)], dark_segments[1][clamp(top - 16, 0, 15)] and
//   bright_segments[min(top + kBrightShift, 255) / 16],
// and shade = times(light, slope) + offset.
// No offset is negative. The segments meet, and those of sRGB stay within 0.35 of a step of it.
struct Curve {
  using Table = std::array<uint8_t, 16>;
  // Moves the coarse table's knots to about where the curve needs them, as a rounding shift does.
  static constexpr int kBrightShift = 8;

  std::array<Table, 2> dark_segments;
  Table bright_segments;
  // The low bytes, then the high ones.
  std::array<Table, 2> slopes;
  std::array<Table, 2> offsets;
};

// Of signed Q15 numbers, rounded.
constexpr int times(int first, int second) { return (first * second + 16384) >> 15; }

// `lift` is added to every shade.
Curve make_curve(bool srgb, int lift);

}  // namespace bayerpacked::raw
