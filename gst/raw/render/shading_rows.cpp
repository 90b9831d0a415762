// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/render/shading_rows.h"

#include <cmath>

#include "raw/contract.h"

namespace bayerpacked::raw {
namespace {

size_t lanes_for(const StreamConfig& config) {
  const size_t pairs = (config.input.width - config.crop.left - config.crop.right + 1) / 2;
  return (pairs + kMaxLanes - 1) / kMaxLanes * kMaxLanes;
}

bool have_same_gains(const ShadingGrid& one, const ShadingGrid& other) {
  return std::ranges::equal(std::as_bytes(std::span(one.gains)),
                            std::as_bytes(std::span(other.gains)));
}

}  // namespace

ShadingRows::ShadingRows(const StreamConfig& config, bool for_roots)
    : order_(config.order()),
      for_roots_(for_roots),
      plane_lanes_(lanes_for(config)),
      lanes_(4 * ShadingGrid::kMostPerSide * plane_lanes_ + kMaxLanes),
      first_lane_((0 - reinterpret_cast<uintptr_t>(lanes_.data())) / sizeof(Lane) % kMaxLanes) {
  places_.fill(std::vector<ShadingGrid::Place>(plane_lanes_));
}

void ShadingRows::spread(size_t row, size_t site) {
  const Colour colour =
      order_ == Order::mono ? Colour::green : colour_at(order_, site % 2, site / 2);
  std::array<float, ShadingGrid::kMostPerSide> gains{};
  for (size_t cell = 0; cell < grid_.across.cells; cell++) {
    const float gain = grid_.gains[row * grid_.across.cells + cell][static_cast<size_t>(colour)];
    BAYERPACKED_EXPECT(gain >= 1 && gain <= ShadingGrid::kMostGain);
    // With a half for rounding.
    gains[cell] = (for_roots_ ? std::sqrt(gain) : gain) * (1 << kShadingBits) + 0.5F;
  }
  Lane* lane = &lanes_[start_of(row, site)];
  for (const auto [cell, share] : places_[site % 2])
    *lane++ = static_cast<Lane>(gains[cell] + (gains[cell + 1] - gains[cell]) * share);
}

void ShadingRows::prepare(const FrameParams& params) {
  // As the levels stage has it.
  const auto light = static_cast<float>(std::min(params.gain, 1.0));
  ceiling_ = static_cast<Lane>(
      std::lrint(for_roots_ ? std::sqrt(light * (kWhite * 32768.0F)) : light * kWhite));

  const ShadingGrid& grid = *params.shading;
  const bool is_spread = grid.across == grid_.across && grid.down.cells == grid_.down.cells &&
                         have_same_gains(grid, grid_);
  grid_ = grid;
  if (is_spread)
    return;
  for (size_t x = 0; x < 2 * plane_lanes_; x++)
    places_[x % 2][x / 2] = grid.across.place_of(static_cast<double>(x));
  for (size_t row = 0; row < grid.down.cells; row++) {
    for (size_t site = 0; site < 4; site++)
      spread(row, site);
  }
}

}  // namespace bayerpacked::raw
