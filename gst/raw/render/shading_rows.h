// SPDX-License-Identifier: LGPL-2.1-or-later
// A shading grid with each of its rows spread over the frame's width, so that a kernel need only
// blend the two around a row of pixels. That takes 128 bytes for each column of the frame.
#pragma once

#include <vector>

#include "raw/control/frame_params.h"
#include "raw/control/shading_grid.h"
#include "raw/render/picture.h"
#include "raw/render/row.h"

namespace bayerpacked::raw {

// After the point. A gain then has 15 bits, so the difference of two fits a signed lane.
constexpr int kShadingBits = 11;

class ShadingRows {
 public:
  struct Blend {
    // By the pixel's parity.
    std::array<const Lane*, 2> above;
    std::array<const Lane*, 2> below;
    int share;  // of the way down, in Q15
  };

  // With `for_roots` the gains and the ceiling are those of Domain::mosaic_roots.
  ShadingRows(const StreamConfig& config, bool for_roots);

  // The rows are spread again only if the grid has changed.
  void prepare(const FrameParams& params);

  [[nodiscard]] Lane ceiling() const { return ceiling_; }

  // From the pair `first` on.
  [[nodiscard]] Blend blend_for(ptrdiff_t y, ptrdiff_t first) const {
    const auto [row, share] = grid_.down.place_of(static_cast<double>(y));
    const Lane* above = &lanes_[start_of(row, 2 * (y & 1)) + first];
    const Lane* below = &lanes_[start_of(row + 1, 2 * (y & 1)) + first];
    return {{above, above + plane_lanes_},
            {below, below + plane_lanes_},
            static_cast<int>(share * INT16_MAX)};
  }

 private:
  [[nodiscard]] size_t start_of(size_t row, size_t site) const {
    return first_lane_ + (4 * row + site) * plane_lanes_;
  }
  void spread(size_t row, size_t site);

  Order order_;
  bool for_roots_;
  size_t plane_lanes_;
  std::vector<Lane> lanes_;
  size_t first_lane_;  // the first that is aligned for any vector
  std::array<std::vector<ShadingGrid::Place>, 2> places_;  // by the pixel's parity
  ShadingGrid grid_;
  Lane ceiling_ = kWhite;
};

}  // namespace bayerpacked::raw
