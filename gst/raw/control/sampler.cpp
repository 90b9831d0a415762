// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/control/sampler.h"

#include <algorithm>
#include <bit>
#include <tuple>

#include "raw/control/decompand_curve.h"
#include "raw/packing/factory.h"

namespace bayerpacked::raw {
namespace {

constexpr size_t kSearchedRowPairs = 160;

// The even position in the middle of one of `parts` equal parts of a side.
size_t middle_of_part(size_t start, size_t side, size_t part, size_t parts) {
  return start + side / 2 * (2 * part + 1) / (2 * parts) * 2;
}

// The rows are little-endian on any CPU.
Cell cell_at(const uint16_t* upper, const uint16_t* lower, size_t x) {
  Cell cell{upper[x], upper[x + 1], lower[x], lower[x + 1]};
  if constexpr (std::endian::native == std::endian::big) {
    for (uint16_t& sample : cell)
      sample = __builtin_bswap16(sample);
  }
  return cell;
}

}  // namespace

StatisticsSampler::StatisticsSampler(const Frame& frame, const Crop& crop, unsigned junk_bits)
    : crop_(crop),
      reader_(frame, crop, cropped(frame, crop, layout_named("16le")),
              make_unpack_kernel(frame, layout_named("16le"), junk_bits)),
      whole_{{reader_.output().format.order, frame.format.layout}},
      part_(whole_),
      magnified_(whole_) {
  rows_.fill(std::vector<uint16_t>(width() + kWriteSlack));
}

const uint16_t* StatisticsSampler::read_row(const Source& source, size_t y, size_t half) {
  reader_.read_row(source, y + half, 0, reinterpret_cast<uint8_t*>(rows_[half].data()));
  return rows_[half].data();
}

void StatisticsSampler::to_light(std::span<uint16_t> samples) const {
  for (size_t i = 0; curve_ != nullptr && i < samples.size(); i++)
    samples[i] = curve_->sample_for(samples[i], zoom_);
}

void StatisticsSampler::read_cells(const Source& source, const Region& region,
                                   Statistics& statistics) {
  const size_t rows = std::min<size_t>(region.height / 2, Statistics::kCellsPerSide);
  const size_t columns = std::min<size_t>(region.width / 2, Statistics::kCellsPerSide);
  std::array<std::array<uint32_t, 2>, Statistics::kCellsPerSide> places{};
  for (size_t column = 0; column < columns; column++) {
    const auto x =
        static_cast<uint32_t>(middle_of_part(region.left, region.width, column, columns));
    places[column] = {x, x + 4 <= region.left + region.width ? x + 2 : columns > 1 ? x - 2 : x};
    statistics.lefts[column] = x;
  }
  statistics.columns = columns;
  statistics.cells.resize(rows * columns);
  statistics.neighbours.resize(rows * columns);
  for (size_t row = 0, i = 0; row < rows; row++) {
    const size_t y = middle_of_part(region.top, region.height, row, rows);
    statistics.tops[row] = static_cast<uint32_t>(y);
    const uint16_t* upper = read_row(source, y, 0);
    const uint16_t* lower = read_row(source, y, 1);
    // So that memory works while these cells are picked.
    for (size_t half = 0; row + 1 < rows && !source.read_once && half < 2; half++)
      reader_.prefetch(source, middle_of_part(region.top, region.height, row + 1, rows) + half, 0,
                       512);
    for (size_t column = 0; column < columns; column++, i++) {
      statistics.cells[i] = cell_at(upper, lower, places[column][0]);
      statistics.neighbours[i] = cell_at(upper, lower, places[column][1]);
    }
  }
  for (size_t i = 0; curve_ != nullptr && i < statistics.cells.size(); i++) {
    to_light(statistics.cells[i]);
    to_light(statistics.neighbours[i]);
  }
  statistics.prepare();
}

const Statistics& StatisticsSampler::sample(const Source& source) {
  Statistics& statistics = zoom_ == 1 ? whole_ : magnified_;
  read_cells(source, {0, 0, static_cast<uint32_t>(width()), static_cast<uint32_t>(height())},
             statistics);
  return statistics;
}

const Statistics& StatisticsSampler::sample(const Source& source, const Region& region) {
  // Cells start on even pixels, or their colours would change.
  const auto [left, top, wide, high] = region;
  read_cells(source, {left + left % 2, top + top % 2, wide - left % 2, high - top % 2}, part_);
  return part_;
}

Cell StatisticsSampler::brightest_patch(const Source& source) {
  if (!brightest_patch_)
    brightest_patch_ = find_brightest_patch(source);
  Cell patch = *brightest_patch_;
  to_light(patch);
  return patch;
}

Cell StatisticsSampler::find_brightest_patch(const Source& source) {
  Cell best{};
  unsigned best_sum = 0;
  // The outermost rows may hold a sensor's registers.
  const size_t margin = height() > 32 ? 8 : 0;
  const size_t rows = std::min((height() - 2 * margin) / 2, kSearchedRowPairs);
  for (size_t row = 0; row < rows; row++) {
    const size_t y = middle_of_part(margin, height() - 2 * margin, row, rows);
    const uint16_t* upper = read_row(source, y, 0);
    const uint16_t* lower = read_row(source, y, 1);
    for (size_t x = 0; x + 8 <= width(); x += 4) {
      // The least of three cells, of which most patches need only one looked at.
      Cell least = cell_at(upper, lower, x);
      for (const size_t step : {6, 2}) {
        for (size_t site = 0; sum_of(least) > best_sum && site < 4; site++)
          least[site] = std::min(least[site], cell_at(upper, lower, x + step)[site]);
      }
      if (sum_of(least) > best_sum) {
        std::tie(best, best_sum) = std::pair(least, sum_of(least));
        patch_region_ = {static_cast<uint32_t>(x), static_cast<uint32_t>(y), 8, 2};
      }
    }
  }
  return best;
}

}  // namespace bayerpacked::raw
