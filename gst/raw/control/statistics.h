// SPDX-License-Identifier: LGPL-2.1-or-later
// What the algorithms see of a frame: cells of 2x2 pixels, on an even grid.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "raw/format/sites.h"

namespace bayerpacked::raw {

// Most sensors read 4096 in the dark, and none much more than twice that.
constexpr double kUsualBlack = 4096;
constexpr double kHighestBlack = 8850;

// By site, on the 16-bit scale.
using Cell = std::array<uint16_t, 4>;

inline unsigned peak_of(const Cell& cell) {
  return std::max(std::max(cell[0], cell[1]), std::max(cell[2], cell[3]));
}

inline unsigned sum_of(const Cell& cell) { return cell[0] + cell[1] + cell[2] + cell[3]; }

struct Region {
  uint32_t left = 0;
  uint32_t top = 0;
  uint32_t width = 0;
  uint32_t height = 0;

  // With room for a whole cell, wherever it starts.
  [[nodiscard]] bool fits_in(size_t frame_width, size_t frame_height) const {
    return width >= 4 && height >= 4 && uint64_t{left} + width <= frame_width &&
           uint64_t{top} + height <= frame_height;
  }
};

// Counts values by their high byte, for percentiles that need no sorting and no allocation.
class Histogram {
 public:
  explicit Histogram(std::span<const uint16_t> values = {});

  // The value below which `share` of them lie. `values` are those that were counted.
  [[nodiscard]] unsigned percentile(double share, std::span<const uint16_t> values) const;

 private:
  std::array<uint16_t, 256> counts_{};
};

inline unsigned percentile_of(double share, std::span<const uint16_t> values) {
  return Histogram(values).percentile(share, values);
}

struct Statistics {
  static constexpr size_t kCellsPerSide = 48;  // or fewer, in a small frame
  static constexpr size_t kMaxCells = kCellsPerSide * kCellsPerSide;

  Format format;  // the order of the cells, and the sensor's layout
  size_t columns = 0;
  std::vector<Cell> cells{};       // row by row
  std::vector<Cell> neighbours{};  // the next cell beside each, which shows its noise
  // Where each column and row of cells starts in the cropped frame.
  std::array<uint32_t, kCellsPerSide> lefts{};
  std::array<uint32_t, kCellsPerSide> tops{};

  // Filled by prepare().
  std::vector<uint16_t> levels{};  // the mean of each cell and its neighbour
  std::vector<uint16_t> peaks{};   // the highest sample of each cell
  Histogram level_counts = Histogram();
  Histogram peak_counts = Histogram();
  unsigned code = 1;  // the step between the values that occur

  // Mends hot and dead pixels, and drops rows and columns that are not picture.
  void prepare();

  [[nodiscard]] size_t rows() const { return columns != 0 ? cells.size() / columns : 0; }

  [[nodiscard]] unsigned level_percentile(double share) const {
    return level_counts.percentile(share, levels);
  }
  [[nodiscard]] unsigned peak_percentile(double share) const {
    return peak_counts.percentile(share, peaks);
  }

  // Of all the cells' samples.
  [[nodiscard]] unsigned percentile(double share) const;

  // Of value_of(cell), which is at most 65535.
  template <typename ValueOf>
  [[nodiscard]] unsigned percentile(double share, const ValueOf& value_of) const {
    std::array<uint16_t, kMaxCells> values;
    for (size_t i = 0; i < cells.size(); i++)
      values[i] = static_cast<uint16_t>(value_of(cells[i]));
    return percentile_of(share, std::span(values).first(cells.size()));
  }
};

}  // namespace bayerpacked::raw
