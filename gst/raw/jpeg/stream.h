// SPDX-License-Identifier: LGPL-2.1-or-later
// Takes a lossless JPEG apart, as far as its coded rows. The bytes may be anybody's.
#pragma once

#include <span>

#include "raw/jpeg/syntax.h"

namespace bayerpacked::raw::jpeg {

struct Segment {
  unsigned marker;
  std::span<const uint8_t> contents;
};

// Those up to the first scan's header, which is the last. Throws Error if there is none.
std::vector<Segment> segments_of(std::span<const uint8_t> bytes);

// It refers to the bytes that it was made from.
struct Stream {
  // Throws Error unless they are one whole lossless scan, with at least a bit for each sample. So a
  // caller may allocate by the shape.
  explicit Stream(std::span<const uint8_t> bytes);

  [[nodiscard]] size_t rows_in_interval() const {
    return shape.restart_rows != 0 ? shape.restart_rows : shape.height;
  }

  Shape shape;
  unsigned point_transform = 0;
  std::array<HuffmanTable, kMostComponents> tables;  // by component
  // The coded rows between restarts.
  std::vector<std::span<const uint8_t>> intervals;
};

}  // namespace bayerpacked::raw::jpeg
