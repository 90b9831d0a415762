// SPDX-License-Identifier: LGPL-2.1-or-later
// One plain frame as an uncompressed DNG.
#pragma once

#include <array>

#include "raw/develop/tone.h"
#include "raw/format/source.h"

namespace bayerpacked::dng {

// From XYZ to the camera's RGB, row by row.
using Matrix = std::array<float, 9>;

// For a camera that is taken to see sRGB.
constexpr Matrix kXyzToSrgb{3.2406F, -1.5372F, -0.4986F, -0.9689F, 1.8758F,
                            0.0415F, 0.0557F,  -0.2040F, 1.0570F};
constexpr size_t kLongestName = 255;

// Throws Error unless a reader could use these numbers.
Matrix checked_matrix(std::span<const double> numbers);

struct Metadata {
  unsigned black_level = 0;  // on the 16-bit scale
  Matrix matrix = kXyzToSrgb;
  raw::Balance balance{};
  std::string make{};  // at most kLongestName bytes each
  std::string model{};
  std::string date{};  // as TIFF writes it, or empty
};

// Enough for any metadata.
size_t largest_file(const raw::Frame& frame);

// Returns the file's size.
size_t write(const raw::Frame& frame, const raw::Source& source, const Metadata& metadata,
             std::span<uint8_t> room);

}  // namespace bayerpacked::dng
