// SPDX-License-Identifier: LGPL-2.1-or-later
// The constants with which one vector loop reads any packed layout.
#pragma once

#include <vector>

#include "raw/format/fields.h"
#include "raw/simd/cpu.h"

namespace bayerpacked::raw::simd {

constexpr size_t kMaxUnpackBlocks = 2;

// A load for each block, which becomes words that are each any two of its bytes, shifted left.
struct Window {
  Table<uint8_t> pick;            // makes the words from a block's bytes
  Table<uint16_t> shift;          // as multipliers, which every CPU has for 16-bit lanes
  Table<uint8_t> low_byte_shift;  // the same as counts, for NEON, which can shift single bytes
  std::array<unsigned, kMaxUnpackBlocks> offsets;
};

// How a sample is made from its words, cheapest first.
enum class Method : uint8_t {
  one_run,     // its bits are adjacent in one word, which is shifted
  split_word,  // the word's high byte stays, and its low byte is shifted
  two_fields,  // two windows on the same bytes, for the samples' high fields and their low ones
  // Each of two windows serves half of a block's samples, with a word for each of their two
  // fields. The high bytes of those words are the samples' bytes.
  two_windows,
};

// Makes one vector of samples.
struct UnpackStep {
  std::array<Window, 2> windows;
  unsigned advance;
};

// The steps after which the tables repeat: just one when a group's size divides a vector's.
struct UnpackCycle {
  std::vector<UnpackStep> steps;
  Method method;
  uint8_t low_mask;  // the bits of a sample's low byte
};

UnpackCycle plan_unpack(const Group& group, size_t vector_bytes);

}  // namespace bayerpacked::raw::simd
