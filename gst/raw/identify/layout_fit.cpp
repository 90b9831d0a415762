// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/identify/layout_fit.h"

#include "raw/identify/thresholds.h"
#include "raw/log.h"

#include <algorithm>

namespace bayerpacked::raw {
namespace {

constexpr size_t kTriesForAPatch = 16;
constexpr size_t kFirstPatches = 24;
constexpr size_t kMostBands = 16;

void rank(std::vector<LayoutFit>& fits, std::span<const size_t> patches, double within,
          size_t most) {
  for (LayoutFit& fit : fits) {
    fit.bits = 0;
    for (const size_t patch : patches)
      fit.bits += aligned(fit.sampler, patch).bits / static_cast<double>(patches.size());
    BAYERPACKED_LOG(identify, debug, "layout ", name_of(fit.sampler.layout()), " costs ", fit.bits,
                    " bits a byte over ", patches.size(), " patches");
  }
  keep_best(fits, within, most);
}

}  // namespace

std::vector<size_t> textured_patches(Bytes bytes, size_t from, size_t to, size_t count) {
  std::vector<size_t> patches;
  to = std::min(to, bytes.size());
  if (to < from + kPatchBytes)
    return patches;
  for (size_t i = 0; i < count * kTriesForAPatch && patches.size() < count; i++) {
    const size_t offset = from + scattered(i, to - from - kPatchBytes);
    if (!repeats_a_byte(bytes.subspan(offset, kPatchBytes)))
      patches.push_back(offset);
  }
  return patches;
}

Patch aligned(const Sampler& sampler, size_t offset) {
  Patch best{offset, 8};
  for (size_t phase = 0; phase < sampler.group_bytes(); phase++) {
    if (const double bits = sampler.bits_a_byte(offset + phase, kPatchBytes); bits < best.bits)
      best = {offset + phase, bits};
  }
  return best;
}

std::vector<size_t> picture_patches(const Sampler& sampler, size_t from, size_t to, size_t count) {
  std::vector<size_t> offsets;
  for (const size_t offset : textured_patches(sampler.bytes(), from, to, count)) {
    if (const Patch patch = aligned(sampler, offset); patch.bits < kNoiseBits)
      offsets.push_back(patch.offset);
  }
  return offsets;
}

std::vector<LayoutFit> likely_layouts(Bytes bytes, size_t patch_count, size_t cell) {
  const std::vector<size_t> patches = textured_patches(bytes, 0, bytes.size(), patch_count);
  if (patches.empty())
    return {};
  std::vector<LayoutFit> fits;
  for (const Layout& layout : layouts()) {
    if (&widest_like(layout) == &layout && (cell == 2 || !layout.packing->full_green))
      fits.push_back({{bytes, layout, cell}, 0});
  }
  rank(fits, std::span(patches).first(std::min(kFirstPatches, patches.size())), kFirstLayoutMargin,
       8);
  rank(fits, patches, kFinalLayoutMargin, 4);
  return fits;
}

std::vector<PhaseFit> fit_phases(const Sampler& sampler, const SearchWindow& window,
                                 size_t row_count) {
  const size_t group = sampler.group_bytes();
  const size_t band_bytes = std::min(kPatchBytes, window.stride / 2);
  const size_t bands = std::min(kMostBands, window.stride / std::max<size_t>(band_bytes, 1));
  const size_t rows = std::min(row_count, window.rows());
  const auto column_of = [&](size_t band) { return band * window.stride / bands; };
  const size_t phases = window.starts_a_row ? 1 : group;
  std::vector<std::vector<double>> bits(bands, std::vector<double>(phases));
  for (size_t band = 0; band < bands; band++) {
    for (size_t i = 0; i < rows; i++) {
      const size_t row = window.from + scattered(i * bands + band, window.rows()) * window.stride;
      for (size_t phase = 0; phase < phases; phase++) {
        bits[band][phase] +=
            sampler.bits_a_byte(row + column_of(band) / group * group + phase, band_bytes) /
            static_cast<double>(rows * bands);
      }
    }
  }

  // A row may start in any band. The bands before it then hold the end of the row above, whose
  // groups are at another phase unless the stride is a whole number of groups.
  std::vector<PhaseFit> best(phases, {0, 9});
  for (size_t first = 0; first < (window.starts_a_row ? 1 : bands); first++) {
    for (size_t phase = 0; phase < phases; phase++) {
      const size_t phase_above = (phase + group - window.stride % group) % group;
      double sum = first == 0 && phase == 0 ? 0 : kCostOfAHeader;
      for (size_t band = 0; band < bands; band++)
        sum += bits[band][band < first ? phase_above : phase];
      if (sum < best[phase].bits)
        best[phase] = {column_of(first) / group * group + phase, sum};
    }
  }
  keep_best(best, kClosePhases, 3);
  return best;
}

}  // namespace bayerpacked::raw
