// SPDX-License-Identifier: LGPL-2.1-or-later
// The constants with which one vector loop writes any lossless packed layout.
#pragma once

#include <vector>

#include "raw/format/fields.h"
#include "raw/simd/cpu.h"

namespace bayerpacked::raw::simd {

constexpr size_t kMaxHighPicks = 2;
constexpr size_t kMaxLowPicks = 4;

// Gathers one vector of samples: for each block up to eight that share no byte with others.
struct GatherStep {
  Table<uint32_t> spread;  // brings each block its pixels
  // Full-G only: a sample is the mean of two pixels, which for a real one are the same.
  Table<uint8_t> left;
  Table<uint8_t> right;
  unsigned advance;

  bool operator==(const GatherStep&) const = default;
};

// Packs them. Their fields are shifted into words, and an output byte is the OR of the bytes that
// are picked from those.
struct ScatterStep {
  Table<uint16_t> high_shift;  // as multipliers
  Table<uint16_t> low_shift;
  std::array<Table<uint8_t>, kMaxHighPicks> high_picks;
  std::array<Table<uint8_t>, kMaxLowPicks> low_picks;
  // These close the gaps between blocks. A 32-bit lane that two blocks share takes the later one's
  // part through `overlap`.
  Table<uint32_t> join;
  Table<uint32_t> overlap;
  Table<uint32_t> overlap_mask;
  bool overlaps;
  unsigned advance;

  bool operator==(const ScatterStep&) const = default;
};

// The steps after which the tables repeat.
struct PackCycle {
  std::vector<GatherStep> gathers;
  std::vector<ScatterStep> scatters;
  size_t high_picks = 0;  // how many are in use
  size_t low_picks = 0;
  unsigned depth = 0;
  bool full_green = false;
};

// A Full-G run is read from a green pixel: the one before it, if `first` is red or blue.
PackCycle plan_pack(const Layout& layout, Colour first, size_t vector_bytes);

}  // namespace bayerpacked::raw::simd
