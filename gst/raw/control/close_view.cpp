// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/control/close_view.h"

#include <bit>

#include "raw/control/decompand_curve.h"

namespace bayerpacked::raw {

CloseView::CloseView(const FrameContext& whole, double zoom) : frame_(whole), zoom_(zoom) {
  if (zoom == 1 || frame_.statistics == nullptr)
    return;
  frame_.sampler.magnify(zoom);
  frame_.statistics = &frame_.sampler.sample(frame_.source);
  frame_.scene = analyse_scene(*frame_.statistics, UINT16_MAX);
}

FrameParams CloseView::params(const FrameParams& whole) const {
  if (zoom_ == 1)
    return whole;
  FrameParams params = magnified(whole, zoom_);
  params.white_level = std::min<double>(params.white_level, UINT16_MAX);
  return params;
}

double zoom_for_scene(const FrameContext& frame, const FrameParams& params) {
  // Nine tenths of the frame stay below a quarter of the scale.
  constexpr double kMostCells = 0.9;
  constexpr double kTheirRoom = 16384;
  const DecompandCurve* curve = params.decompanding.curve;
  if (curve == nullptr || frame.statistics == nullptr)
    return 1;
  const double bright =
      std::max<double>(frame.statistics->peak_percentile(kMostCells) + 1,
                       *std::max_element(params.black_levels.begin(), params.black_levels.end()));
  const double zoom = std::min(kTheirRoom / bright, 1.01 / curve->finest_step());
  return std::bit_floor(static_cast<unsigned>(std::max(zoom, 1.0)));
}

double estimate_companded_black(const FrameContext& frame) {
  const DecompandCurve& curve = *frame.settings.decompand;
  if (curve.has_pedestal())
    return 0;
  // At this zoom the darkest codes are those of a linear sensor, which the estimate knows.
  const double zoom = (65536 >> curve.depth()) / curve.finest_step();
  const CloseView view(frame, zoom);
  const Scene& scene = view.frame().scene;
  const double floor = curve.knees().front().light;
  // Far above any pedestal, the frame does not show it and is hardly changed by it.
  if (scene.darkest > 4 * kHighestBlack)
    return floor;
  constexpr auto kUnclipped = static_cast<unsigned>(kClippedFrom * UINT16_MAX);
  return std::max(estimate_black(*view.frame().statistics, scene, kUnclipped) / zoom, floor);
}

}  // namespace bayerpacked::raw
