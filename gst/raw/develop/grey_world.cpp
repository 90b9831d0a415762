// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/develop/grey_world.h"

#include <algorithm>

#include "raw/format/plain.h"

namespace bayerpacked::raw {
namespace {

constexpr size_t kCellsPerSide = 48;
// Sensors flatten out a little before their highest code.
constexpr double kClippedFrom = 0.97;

using Cell = std::array<uint16_t, 4>;

Cell cell_at(const Layout& layout, const Source& source, size_t x, size_t y) {
  Cell cell{};
  for (size_t row = 0; row < 2; row++) {
    std::array<uint8_t, 4> pair{};
    source.copy(source.rows.offset + (y + row) * source.rows.stride + x * layout.group_bytes,
                size_t{2} * layout.group_bytes, pair.data());
    cell.at(2 * row) = load_sample(layout, pair.data(), 0);
    cell.at(2 * row + 1) = load_sample(layout, pair.data(), 1);
  }
  return cell;
}

}  // namespace

std::optional<Balance> grey_world(const Frame& frame, const Source& source, Range range) {
  if (frame.format.is_mono())
    return std::nullopt;
  range = checked_range(frame.format, range);
  const double clipped = range.black + kClippedFrom * (range.white - range.black);
  const size_t columns = std::min(frame.width / 2, kCellsPerSide);
  const size_t rows = std::min(frame.height / 2, kCellsPerSide);
  const auto centre = [](size_t index, size_t count, size_t side) {
    return side / 2 * (2 * index + 1) / (2 * count) * 2;
  };

  // Noise below black counts too: cutting it off would tint dark frames.
  std::array<double, 4> by_site{};
  for (size_t row = 0; row < rows; row++) {
    for (size_t column = 0; column < columns; column++) {
      const Cell cell = cell_at(*frame.format.layout, source, centre(column, columns, frame.width),
                                centre(row, rows, frame.height));
      if (*std::max_element(cell.begin(), cell.end()) >= clipped)
        continue;
      for (size_t site = 0; site < cell.size(); site++)
        by_site.at(site) += static_cast<double>(cell.at(site)) - range.black;
    }
  }

  std::array<double, 3> sums{};
  for (size_t site = 0; site < by_site.size(); site++)
    sums.at(static_cast<size_t>(colour_at(frame.format.order, site % 2, site / 2))) +=
        by_site.at(site);
  const auto [red, greens, blue] = sums;
  if (red <= 0 || greens <= 0 || blue <= 0)
    return std::nullopt;
  return Balance{std::clamp(greens / 2 / red, kMinChannelGain, kMaxChannelGain),
                 std::clamp(greens / 2 / blue, kMinChannelGain, kMaxChannelGain)};
}

}  // namespace bayerpacked::raw
