// SPDX-License-Identifier: LGPL-2.1-or-later
// What a survey does with each row of a frame.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace bayerpacked::raw {

// By the pixel's parity.
using ParitySums = std::array<uint32_t, 2>;

// Sums of differences and of their squares, for each column.
struct ColumnMoments {
  float* sums;
  float* squares;
};

struct SurveyKernels {
  // From little-endian words on the 16-bit scale. Returns all the bits that were set in them.
  unsigned (*to_codes)(const uint16_t* words, size_t width, unsigned shift, uint16_t* codes);
  // Adds the row to `columns`.
  ParitySums (*sum)(const uint16_t* codes, size_t width, uint32_t* columns);
  // Adds the change from `last`, and then takes its place.
  void (*compare)(const uint16_t* codes, size_t width, uint16_t* last, ColumnMoments changes);
  // Of the middle row. Each has two more pixels on both sides, and the other two have its colours.
  ParitySums (*count_outliers)(const std::array<const uint16_t*, 3>& rows, size_t width,
                               uint16_t margin);
  // Sums each cell of 2x2, less `level`. It adds those to `moments`, and their squared steps across
  // and from `above` to `steps`.
  void (*sum_cells)(const std::array<const uint16_t*, 2>& rows, size_t count, float level,
                    const float* above, float* cells, ColumnMoments moments, float* steps);
};

// For this CPU.
SurveyKernels survey_kernels();

}  // namespace bayerpacked::raw
