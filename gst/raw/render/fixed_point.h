// SPDX-License-Identifier: LGPL-2.1-or-later
// The 16-bit arithmetic of the scalar kernels, which rounds as the vector instructions do.
#pragma once

#include <algorithm>
#include <cstdint>

#include "raw/packing/scalar_words.h"
#include "raw/render/row.h"

namespace bayerpacked::raw {

// Of signed Q15 numbers, in which 32768 stands for 1.
constexpr int times(int first, int second) { return (first * second + 16384) >> 15; }

constexpr Lane mean_of(int first, int second) {
  return static_cast<Lane>((first + second + 1) / 2);
}

constexpr int saturated(int value) { return std::clamp(value, INT16_MIN, INT16_MAX); }

// Unpacked rows are little-endian on any CPU.
inline int sample_at(const Lane* samples, ptrdiff_t x) {
  return load_little(reinterpret_cast<const uint8_t*>(samples + x));
}

}  // namespace bayerpacked::raw
