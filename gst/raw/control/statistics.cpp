// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/control/statistics.h"

#include <bit>
#include <bitset>
#include <cstring>

#include "raw/contract.h"

namespace bayerpacked::raw {
namespace {

// A pixel is defective if it differs from the next of its colour by this many times as much as the
// other three do, and by more than dark noise could.
constexpr int kDefectRatio = 6;
constexpr int kLeastDefect = 1024;

// Registers and padding are this constant, and lie below any sensor's black or near it.
constexpr double kConstantShare = 0.6;

[[gnu::always_inline]] inline int step_at(const Cell& cell, const Cell& neighbour, size_t site) {
  return std::abs(cell[site] - neighbour[site]);
}

[[gnu::always_inline]] inline int largest_step(const Cell& cell, const Cell& neighbour) {
  return std::max(std::max(step_at(cell, neighbour, 0), step_at(cell, neighbour, 1)),
                  std::max(step_at(cell, neighbour, 2), step_at(cell, neighbour, 3)));
}

[[gnu::always_inline]] inline bool has_defect(const Cell& cell, const Cell& neighbour) {
  const int largest = largest_step(cell, neighbour);
  const int others = step_at(cell, neighbour, 0) + step_at(cell, neighbour, 1) +
                     step_at(cell, neighbour, 2) + step_at(cell, neighbour, 3) - largest;
  return 3 * largest > kDefectRatio * others + 3 * kLeastDefect;
}

void mend_defect(Cell& cell, Cell& neighbour) {
  size_t site = 0;
  while (step_at(cell, neighbour, site) != largest_step(cell, neighbour))
    site++;
  // The sound one is the one that is nearer to the other colours.
  const int around = static_cast<int>(sum_of(cell) - cell[site]) / 3;
  const bool is_sound = std::abs(cell[site] - around) < std::abs(neighbour[site] - around);
  cell[site] = neighbour[site] = is_sound ? cell[site] : neighbour[site];
}

bool is_padding(const Cell& cell) {
  // Four equal samples are the same word when turned by one.
  const auto word = std::bit_cast<uint64_t>(cell);
  return word == std::rotl(word, 16) && cell[0] <= static_cast<unsigned>(kHighestBlack);
}

using Lines = std::bitset<Statistics::kCellsPerSide>;
using Counts = std::array<uint16_t, Statistics::kCellsPerSide>;

// If many are constant, they are a black background and no padding.
Lines constant_lines(const Counts& counts, size_t lines, size_t length) {
  Lines constant;
  for (size_t line = 0; line < lines; line++)
    constant[line] = counts[line] > kConstantShare * static_cast<double>(length);
  return 4 * constant.count() <= lines ? constant : Lines();
}

void drop_places(const Lines& dropped, std::span<uint32_t> places) {
  for (size_t line = 0, kept = 0; line < places.size(); line++) {
    if (!dropped[line])
      places[kept++] = places[line];
  }
}

void drop_constant_lines(Statistics& statistics) {
  const size_t rows = statistics.rows();
  const size_t columns = statistics.columns;
  Counts in_row{};
  Counts in_column{};
  for (size_t row = 0, i = 0; row < rows; row++) {
    for (size_t column = 0; column < columns; column++, i++) {
      if (is_padding(statistics.cells[i])) {
        in_row[row]++;
        in_column[column]++;
      }
    }
  }
  const Lines bad_rows = constant_lines(in_row, rows, columns);
  const Lines bad_columns = constant_lines(in_column, columns, rows);
  if (bad_rows.none() && bad_columns.none())
    return;
  size_t kept = 0;
  for (size_t i = 0; i < rows * columns; i++) {
    if (!bad_rows[i / columns] && !bad_columns[i % columns]) {
      statistics.cells[kept] = statistics.cells[i];
      statistics.neighbours[kept++] = statistics.neighbours[i];
    }
  }
  statistics.cells.resize(kept);
  statistics.neighbours.resize(kept);
  statistics.columns -= bad_columns.count();
  drop_places(bad_columns, statistics.lefts);
  drop_places(bad_rows, statistics.tops);
}

}  // namespace

Histogram::Histogram(std::span<const uint16_t> values) {
  // Neighbours are often alike, and counting them in one place would wait for each store.
  std::array<uint16_t, 256> odd{};
  for (size_t i = 0; i + 1 < values.size(); i += 2) {
    counts_[values[i] >> 8]++;
    odd[values[i + 1] >> 8]++;
  }
  if (values.size() % 2 != 0)
    odd[values.back() >> 8]++;
  for (size_t bin = 0; bin < odd.size(); bin++)
    counts_[bin] += odd[bin];
}

// The high byte comes from the counts, and the low one from a second pass over the values.
unsigned Histogram::percentile(double share, std::span<const uint16_t> values) const {
  auto rank = static_cast<size_t>(share * static_cast<double>(values.size()));
  const auto bin_of_rank = [&](const std::array<uint16_t, 256>& counts) {
    unsigned bin = 0;
    for (; bin < 255 && rank >= counts[bin]; bin++)
      rank -= counts[bin];
    return bin;
  };
  const unsigned high = bin_of_rank(counts_);
  std::array<uint16_t, 256> low{};
  // Most stretches have no value in that bin, which vector code finds out quickly.
  constexpr size_t kStretch = 32;
  for (size_t start = 0; start < values.size(); start += kStretch) {
    const std::span stretch = values.subspan(start, std::min(kStretch, values.size() - start));
    uint16_t found = 0;
    for (const uint16_t value : stretch)
      found |= value >> 8 == high ? 1 : 0;
    for (size_t i = 0; found != 0 && i < stretch.size(); i++)
      low[stretch[i] & 255] += stretch[i] >> 8 == high ? 1 : 0;
  }
  return high << 8 | bin_of_rank(low);
}

unsigned Statistics::percentile(double share) const {
  std::array<uint16_t, 4 * kMaxCells> samples;
  std::memcpy(samples.data(), cells.data(), cells.size() * sizeof(Cell));
  return percentile_of(share, std::span(samples).first(4 * cells.size()));
}

void Statistics::prepare() {
  BAYERPACKED_EXPECT(columns <= kCellsPerSide && rows() <= kCellsPerSide &&
                     neighbours.size() == cells.size());
  drop_constant_lines(*this);
  levels.resize(cells.size());
  peaks.resize(cells.size());
  // Finding apart from mending, so that the long loops have no branch and become vector code.
  std::array<uint8_t, kMaxCells> defective;
  for (size_t i = 0; i < cells.size(); i++)
    defective[i] = has_defect(cells[i], neighbours[i]) ? 1 : 0;
  for (size_t i = 0; i < cells.size(); i++) {
    if (defective[i] != 0)
      mend_defect(cells[i], neighbours[i]);
  }
  unsigned bits = 0;
  for (size_t i = 0; i < cells.size(); i++) {
    levels[i] = static_cast<uint16_t>((sum_of(cells[i]) + sum_of(neighbours[i]) + 4) / 8);
    peaks[i] = static_cast<uint16_t>(peak_of(cells[i]));
    bits |= cells[i][0] | cells[i][3];
  }
  level_counts = Histogram(levels);
  peak_counts = Histogram(peaks);
  // A deeper format may carry fewer bits, as behind the unpacker.
  code = 1U << std::countr_zero(bits | 256);
}

}  // namespace bayerpacked::raw
