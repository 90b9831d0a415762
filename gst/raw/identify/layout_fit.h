// SPDX-License-Identifier: LGPL-2.1-or-later
// Which layout codes the bytes most cheaply.
#pragma once

#include <algorithm>

#include "raw/identify/sampler.h"

namespace bayerpacked::raw {

// A spot is a stretch of bytes that is looked at: several groups of any layout.
constexpr size_t kSpotBytes = 160;
// Above this many bits a byte, a spot is as good as noise.
constexpr double kNoiseBits = 7.9;

// Up to `count` offsets in [from, to), well spread, where the bytes are not all the same.
std::vector<size_t> lively_spots(Bytes bytes, size_t from, size_t to, size_t count);

struct Spot {
  size_t offset;
  double bits;
};

// Moved on to where a group seems to start.
Spot aligned(const Sampler& sampler, size_t offset);
// The offsets of the lively spots that are not noise, aligned.
std::vector<size_t> picture_spots(const Sampler& sampler, size_t from, size_t to, size_t count);

struct LayoutFit {
  Sampler sampler;
  double bits;  // a byte
};

// Sorts fits by their bits, and drops all but `most` and those more than `within` behind the best.
template <typename Fit>
void keep_best(std::vector<Fit>& fits, double within, size_t most) {
  std::stable_sort(fits.begin(), fits.end(),
                   [](const Fit& a, const Fit& b) { return a.bits < b.bits; });
  while (fits.size() > most || fits.back().bits > fits.front().bits + within)
    fits.pop_back();
}

// The few that are worth a closer look, best first. It needs no stride. Empty for blank bytes.
std::vector<LayoutFit> likely_layouts(Bytes bytes, size_t spot_count);

// Rows of `stride` in [from, to), though the first need not start at `from`.
struct Sheet {
  size_t from;
  size_t to;
  size_t stride;
  bool starts_a_row = false;  // known to, at `from`

  [[nodiscard]] size_t rows() const { return (to - from) / stride; }
};

struct PhaseFit {
  size_t column;  // where a group starts, near the start of a row
  double bits;
};

// With the stride known, groups line up in columns, which tells layouts apart that differ only in
// where their low bits lie.
// The best comes first, with any that are nearly as good.
std::vector<PhaseFit> fit_phases(const Sampler& sampler, const Sheet& sheet, size_t row_count);

}  // namespace bayerpacked::raw
