// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/control/colour_control.h"

#include "raw/control/decompand_curve.h"
#include "raw/log.h"

namespace bayerpacked::raw {
namespace {

// A dark frame's search for a small subject takes a sixth of its time, so video repeats it only
// this often.
constexpr double kSecondsBetweenSearches = 0.2;

// What is held needs no measuring, unless there is nothing to hold yet.
bool measures(const FrameContext& frame, const ControlState& state) {
  const ColourSettings& settings = frame.settings;
  const bool has_black = state.black_level || settings.stated_black() || frame.metadata.black_level;
  return (settings.auto_levels && !(frame.is_frozen && has_black)) ||
         (settings.measures_balance() && !state.holds_balance(frame) && !frame.format.is_mono());
}

// The grid is too coarse to tell a small subject on black from a blank frame.
bool has_small_subject(const FrameContext& frame) {
  return peak_of(frame.sampler.brightest_patch(frame.source)) >
         frame.scene.darkest + 8 * frame.scene.noise;
}

}  // namespace

void ColourControl::start_afresh() {
  state_.tracking = {};
  state_.cuts = {};
}

void ColourControl::start_still(const ColourSettings& settings) {
  start_afresh();
  if (settings.freeze)
    return;
  state_.white_level.reset();
  if (settings.white_balance != WhiteBalance::once)
    reset_balance();
}

FrameParams ColourControl::process(const ColourSettings& settings, const FrameMetadata& metadata,
                                   StatisticsSampler& sampler, const Source& source,
                                   double seconds) {
  FrameContext frame{settings, metadata, sampler, source, sampler.format(), seconds};
  const DecompandCurve* curve = settings.decompand.get();
  sampler.decompand_by(curve);
  // Frozen before there is anything to hold, it waits for the first good frame.
  frame.is_frozen = settings.freeze && state_.has_measured;
  seconds_since_search_ += seconds;
  if (seconds_since_search_ >= kSecondsBetweenSearches || !state_.tracking.has_learned) {
    seconds_since_search_ = 0;
    sampler.forget_patch();
  }
  if (measures(frame, state_) && !sampler.is_empty()) {
    frame.statistics = &sampler.sample(source);
    const std::optional<unsigned> white = white_within(
        curve, settings.white_level ? settings.white_level : in_light(metadata, curve).white_level);
    frame.scene = analyse_scene(*frame.statistics, white_level_for(frame.format, white));
    frame.teaches =
        !frame.scene.is_clipped() && (!frame.scene.is_blank || has_small_subject(frame));
    if (!frame.teaches)
      BAYERPACKED_LOG(control, debug, "The frame is blank or clipped, and teaches nothing");
    if (frame.teaches && state_.cuts.is_cut(frame.scene)) {
      BAYERPACKED_LOG(control, debug, "A cut: starting afresh");
      state_.tracking = {};
      sampler.forget_patch();
    }
  }
  was_constant_ =
      frame.statistics != nullptr && frame.scene.brightest == frame.scene.darkest && !frame.teaches;

  FrameParams params{.transfer = settings.transfer, .enhancement = settings.enhancement.in_force()};
  if (curve != nullptr)
    params.decompanding = {curve, curve->range()};
  for (const auto algorithm :
       {choose_white_level, choose_black_level, choose_shading, choose_white_balance, adapt_shading,
        choose_gain, choose_matrix, choose_noise, choose_defects})
    algorithm(frame, state_, params);
  state_.tracking.has_learned |= frame.teaches;
  state_.has_measured |= frame.teaches;
  return params;
}

}  // namespace bayerpacked::raw
