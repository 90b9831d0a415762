// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/calibrate/blocks.h"

#include <algorithm>
#include <numeric>

#include "raw/format/sites.h"

namespace bayerpacked::raw {
namespace {

struct Gathered {
  std::vector<float> samples;
  double x = 0;
  double y = 0;
};

// Even, so that every block has as many pixels of each site.
std::vector<size_t> edges_of(size_t pixels, size_t most, size_t least_side) {
  const size_t count = std::min(most, pixels / least_side);
  std::vector<size_t> edges;
  for (size_t i = 0; i <= count; i++)
    edges.push_back(pixels / 2 * i / count * 2);
  return edges;
}

}  // namespace

Quartiles quartiles_of(std::span<float> values) {
  const auto lower = values.begin() + std::ssize(values) / 4;
  const auto upper = values.end() - 1 - std::ssize(values) / 4;
  std::nth_element(values.begin(), lower, values.end());
  const float least = *lower;
  std::nth_element(lower, upper, values.end());
  return {least, *upper,
          std::accumulate(lower, upper + 1, 0.0) / static_cast<double>(upper + 1 - lower)};
}

size_t colour_index(Order order, size_t x, size_t y) {
  return (y % 2 * 2 + x % 2) ^ red_site(order);
}

SiteBlocks blocks_of(const MeanFrame& frame, size_t most, size_t least_side, const DefectMap& bad) {
  if (std::min(frame.width, frame.height) < kLeastCalibratedSide) {
    throw Error("Frames of ", frame.width, "x", frame.height,
                " are too small to calibrate from: ", "it takes at least ", kLeastCalibratedSide,
                " pixels each way");
  }
  const std::vector<size_t> across = edges_of(frame.width, most, least_side);
  const std::vector<size_t> down = edges_of(frame.height, most, least_side);
  SiteBlocks blocks;
  for (size_t i = 0; i < (across.size() - 1) * (down.size() - 1); i++) {
    const size_t column = i % (across.size() - 1);
    const size_t row = i / (across.size() - 1);
    std::array<Gathered, 4> sites;
    for (size_t y = down[row]; y < down[row + 1]; y++) {
      for (size_t x = across[column]; x < across[column + 1]; x++) {
        if (!bad.is_empty() && bad.is_bad(static_cast<ptrdiff_t>(x), static_cast<ptrdiff_t>(y)))
          continue;
        Gathered& site = sites.at(colour_index(frame.format.order, x, y));
        site.samples.push_back(frame.at(x, y));
        site.x += static_cast<double>(x);
        site.y += static_cast<double>(y);
      }
    }
    if (std::ranges::any_of(sites, [](const Gathered& site) { return site.samples.empty(); }))
      continue;
    for (size_t colour = 0; colour < 4; colour++) {
      auto& [samples, x, y] = sites.at(colour);
      const auto count = static_cast<double>(samples.size());
      blocks.at(colour).push_back({x / count, y / count, quartiles_of(samples)});
    }
  }
  if (blocks[0].empty())
    throw Error("The defects leave nothing of the frame to measure");
  return blocks;
}

}  // namespace bayerpacked::raw
