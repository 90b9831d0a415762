// SPDX-License-Identifier: LGPL-2.1-or-later
// The rows that stages hand to each other.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace bayerpacked::raw {

using Lane = uint16_t;

// Kernels work in whole vectors, of at most this many lanes, and so overshoot their count. Every
// plane has room for that.
constexpr ptrdiff_t kMaxLanes = 32;

// White between the stages: the square of the largest root, as a Q15 multiplication gives it.
constexpr int kWhite = 32766;

// What a row's values are, in the order in which a frame passes through them.
enum class Domain : uint8_t {
  samples,            // the mosaic on the 16-bit scale, before black, gains and clipping
  mosaic,             // the mosaic in balanced linear light, from 0 to kWhite
  mosaic_roots,       // its square roots, from 0 to 32767
  colour_difference,  // green's root less red's or blue's, plus 32768
  roots,              // the square roots of demosaiced camera RGB or grey, from 0 to 32767
  opponent,           // those as luma and, for colour, two chroma channels: see opponent.h
  luma,               // the first of those alone, filtered
  noise,              // how noisy the luma is: see opponent.h
  linear,             // demosaiced camera RGB or grey, from 0 to kWhite
  encoded,            // after the matrix and the curve, from 0 to kWhite
  wide_encoded,       // the same from 0 to 65535
  written,            // the picture is complete, and the row is the writer's own to use
};

// Widths are counted in pairs: an even pixel and the odd one after it.
enum class Sampling : uint8_t {
  interleaved,   // one plane, with every pixel in order
  split,         // two planes a channel, of even and of odd pixels, so each has one mosaic colour
  colour_sites,  // one plane, with only the red or blue pixel of each pair
  // One plane a channel, with one value for 2x2 pixels. Only even rows are made, and each odd row
  // is the one above it.
  cells,
};

constexpr size_t kMaxPlanes = 6;

struct RowFormat {
  Domain domain;
  Sampling sampling = Sampling::split;
  size_t channels = 1;  // or 3 for red, green and blue

  [[nodiscard]] size_t planes() const {
    return sampling == Sampling::split ? 2 * channels : channels;
  }
  [[nodiscard]] ptrdiff_t lanes_per_pair() const {
    return sampling == Sampling::interleaved ? 2 : 1;
  }
};

constexpr size_t plane_of(size_t channel, size_t parity) { return 2 * channel + parity; }

using Row = std::array<const Lane*, kMaxPlanes>;
using WritableRow = std::array<Lane*, kMaxPlanes>;

// Reflects about the first and last pixel themselves, which keeps the Bayer order.
constexpr ptrdiff_t mirrored(ptrdiff_t position, ptrdiff_t size) {
  if (position >= 0 && position < size)
    return position;
  const ptrdiff_t period = size > 1 ? 2 * (size - 1) : 1;
  position = (position < 0 ? -position : position) % period;
  return position < size ? position : period - position;
}

}  // namespace bayerpacked::raw
