// SPDX-License-Identifier: LGPL-2.1-or-later
// Runs the algorithms on each frame of a stream.
#pragma once

#include <utility>

#include "raw/control/algorithms.h"

namespace bayerpacked::raw {

class ColourControl {
 public:
  // The frame is sampled only if something is automatic. `seconds` have passed since the last one.
  // Throws SettingError if black is not below white.
  FrameParams process(const ColourSettings& settings, const FrameMetadata& metadata,
                      StatisticsSampler& sampler, const Source& source, double seconds);

  [[nodiscard]] const ControlState& state() const { return state_; }
  // Whether the last frame had one value throughout, and so said nothing even about black.
  [[nodiscard]] bool was_constant() const { return was_constant_; }
  std::vector<SettingError> take_doubts() { return std::exchange(state_.new_doubts, {}); }

  // For another camera.
  void reset() { state_ = {}; }
  // For another scene: the next frame is measured alone. What is frozen or measured once stays.
  void start_afresh();
  // The same, but without a balance to fall back on either.
  void start_still(const ColourSettings& settings);
  void reset_balance() { state_.forget_balance(); }

 private:
  ControlState state_;
  double seconds_since_search_ = 0;
  bool was_constant_ = false;
};

}  // namespace bayerpacked::raw
