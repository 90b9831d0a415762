// SPDX-License-Identifier: LGPL-2.1-or-later
// One sample of a plain layout, to and from the top of a 16-bit word.
#pragma once

#include "raw/format/layout.h"

namespace bayerpacked::raw {

constexpr uint16_t top_bits(unsigned depth) { return static_cast<uint16_t>(0xffff0000 >> depth); }

inline uint16_t load_sample(const Layout& layout, const uint8_t* row, size_t x) {
  if (layout.coding() == Coding::byte)
    return static_cast<uint16_t>(row[x] << 8);
  const size_t high = layout.coding() == Coding::big_endian ? 0 : 1;
  const unsigned word = row[2 * x + high] << 8 | row[2 * x + 1 - high];
  return static_cast<uint16_t>(word << (16 - layout.depth));
}

inline void store_sample(const Layout& layout, uint8_t* row, size_t x, uint16_t sample) {
  const unsigned value = sample >> (16 - layout.depth);
  if (layout.coding() == Coding::byte) {
    row[x] = static_cast<uint8_t>(value);
    return;
  }
  const size_t high = layout.coding() == Coding::big_endian ? 0 : 1;
  row[2 * x + high] = static_cast<uint8_t>(value >> 8);
  row[2 * x + 1 - high] = static_cast<uint8_t>(value);
}

}  // namespace bayerpacked::raw
