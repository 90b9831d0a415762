// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/identify/layout_fit.h"

#include <algorithm>

namespace bayerpacked::raw {
namespace {

constexpr size_t kTriesForASpot = 16;
constexpr size_t kFirstSpots = 24;
constexpr size_t kMostBands = 16;
// Most files start with a row, and in bits a byte this outweighs chance but no real difference.
constexpr double kCostOfAHeader = 0.01;
constexpr double kNearlyAsGood = 0.1;

bool is_flat(Bytes bytes) { return std::equal(bytes.begin() + 1, bytes.end(), bytes.begin()); }

void rank(std::vector<LayoutFit>& fits, std::span<const size_t> spots, double within, size_t most) {
  for (LayoutFit& fit : fits) {
    fit.bits = 0;
    for (const size_t spot : spots)
      fit.bits += aligned(fit.sampler, spot).bits / static_cast<double>(spots.size());
  }
  keep_best(fits, within, most);
}

}  // namespace

std::vector<size_t> lively_spots(Bytes bytes, size_t from, size_t to, size_t count) {
  std::vector<size_t> spots;
  to = std::min(to, bytes.size());
  if (to < from + kSpotBytes)
    return spots;
  for (size_t i = 0; i < count * kTriesForASpot && spots.size() < count; i++) {
    const size_t offset = from + scattered(i, to - from - kSpotBytes);
    if (!is_flat(bytes.subspan(offset, kSpotBytes)))
      spots.push_back(offset);
  }
  return spots;
}

Spot aligned(const Sampler& sampler, size_t offset) {
  Spot best{offset, 8};
  for (size_t phase = 0; phase < sampler.group_bytes(); phase++) {
    if (const double bits = sampler.bits_a_byte(offset + phase, kSpotBytes); bits < best.bits)
      best = {offset + phase, bits};
  }
  return best;
}

std::vector<size_t> picture_spots(const Sampler& sampler, size_t from, size_t to, size_t count) {
  std::vector<size_t> offsets;
  for (const size_t offset : lively_spots(sampler.bytes(), from, to, count)) {
    if (const Spot spot = aligned(sampler, offset); spot.bits < kNoiseBits)
      offsets.push_back(spot.offset);
  }
  return offsets;
}

std::vector<LayoutFit> likely_layouts(Bytes bytes, size_t spot_count) {
  const std::vector<size_t> spots = lively_spots(bytes, 0, bytes.size(), spot_count);
  if (spots.empty())
    return {};
  std::vector<LayoutFit> fits;
  for (const Layout& layout : layouts()) {
    if (&widest_like(layout) == &layout)
      fits.push_back({{bytes, layout}, 0});
  }
  rank(fits, std::span(spots).first(std::min(kFirstSpots, spots.size())), 1.5, 8);
  rank(fits, spots, 0.6, 4);
  return fits;
}

std::vector<PhaseFit> fit_phases(const Sampler& sampler, const Sheet& sheet, size_t row_count) {
  const size_t group = sampler.group_bytes();
  const size_t band_bytes = std::min(kSpotBytes, sheet.stride / 2);
  const size_t bands = std::min(kMostBands, sheet.stride / std::max<size_t>(band_bytes, 1));
  const size_t rows = std::min(row_count, sheet.rows());
  const auto column_of = [&](size_t band) { return band * sheet.stride / bands; };
  const size_t phases = sheet.starts_a_row ? 1 : group;
  std::vector<std::vector<double>> bits(bands, std::vector<double>(phases));
  for (size_t band = 0; band < bands; band++) {
    for (size_t i = 0; i < rows; i++) {
      const size_t row = sheet.from + scattered(i * bands + band, sheet.rows()) * sheet.stride;
      for (size_t phase = 0; phase < phases; phase++) {
        bits[band][phase] +=
            sampler.bits_a_byte(row + column_of(band) / group * group + phase, band_bytes) /
            static_cast<double>(rows * bands);
      }
    }
  }

  // The bands before a row's start hold the end of the row above.
  std::vector<PhaseFit> best(phases, {0, 9});
  for (size_t first = 0; first < (sheet.starts_a_row ? 1 : bands); first++) {
    for (size_t phase = 0; phase < phases; phase++) {
      const size_t phase_above = (phase + group - sheet.stride % group) % group;
      double sum = first == 0 && phase == 0 ? 0 : kCostOfAHeader;
      for (size_t band = 0; band < bands; band++)
        sum += bits[band][band < first ? phase_above : phase];
      if (sum < best[phase].bits)
        best[phase] = {column_of(first) / group * group + phase, sum};
    }
  }
  keep_best(best, kNearlyAsGood, 3);
  return best;
}

}  // namespace bayerpacked::raw
