// SPDX-License-Identifier: LGPL-2.1-or-later
// The algorithms of colour control, one file each. In this order, each fills its part of a frame's
// parameters, and may read what those before it have filled.
#pragma once

#include <bitset>

#include "raw/control/cut_detector.h"
#include "raw/control/defect_map.h"
#include "raw/control/frame_metadata.h"
#include "raw/control/hysteresis.h"
#include "raw/control/sampler.h"
#include "raw/control/settings.h"
#include "raw/error.h"

namespace bayerpacked::raw {

// What is known of one frame.
struct FrameContext {
  const ColourSettings& settings;
  const FrameMetadata& metadata;
  StatisticsSampler& sampler;
  const Source& source;
  Format format;
  double seconds;  // since the last frame

  // Null if the frame is not measured. The algorithms then give what they gave last.
  const Statistics* statistics = nullptr;
  Scene scene{};
  // False for a blank or clipped frame, which is measured only for its own sake.
  bool teaches = false;
  // A value that has been measured stays, even if the frame is measured for another.
  bool is_frozen = false;

  // A small subject on black has a narrow range too, but is no thermal picture.
  [[nodiscard]] bool may_be_thermal() const {
    return format.is_mono() && scene.is_narrow_and_fine() && !(teaches && scene.is_mostly_black());
  }
};

// Each is said once in a stream.
enum class Doubt : uint8_t { level_scale, off_the_curve, no_curve, sensor_crop, defect_map, count };

// What the algorithms remember from frame to frame.
struct ControlState {
  // Forgotten at a cut or a flush.
  struct Tracking {
    bool has_learned = false;
    HysteresisFilter black;
    HysteresisFilter span;  // from black to the sample that becomes white
    std::optional<Balance> balance;
    NoiseTracking noise;
  } tracking;
  CutDetector cuts;

  // The latest measured values.
  bool has_measured = false;
  std::optional<double> black_level;
  std::optional<double> white_level;
  double automatic_gain = 1;
  std::optional<Balance> balance;
  bool balance_is_learned = false;

  struct Shading {
    std::shared_ptr<ShadingGrid> grid;  // made when it is first needed
    double kelvin = 0;                  // the light that it is for
  } shading;

  struct Defects {
    std::shared_ptr<const DefectMap> of_sensor;
    FramePlace place;
    std::shared_ptr<const DefectMap> of_frame;
  } defects;

  double seconds_off_the_curve = 0;
  bool checked_level_scale = false;

  // For the element to post.
  std::vector<SettingError> new_doubts;
  std::bitset<static_cast<size_t>(Doubt::count)> doubts_said;

  void forget_balance() {
    tracking.balance = balance = std::nullopt;
    balance_is_learned = false;
  }
  [[nodiscard]] bool holds_balance(const FrameContext& frame) const {
    return (frame.is_frozen || frame.settings.white_balance == WhiteBalance::once) &&
           balance_is_learned;
  }

  template <typename... Parts>
  void doubt(Doubt kind, const MessageStart& start, const Parts&... rest) {
    if (!doubts_said[static_cast<size_t>(kind)])
      new_doubts.emplace_back(start, rest...);
    doubts_said.set(static_cast<size_t>(kind));
  }
};

void choose_white_level(const FrameContext& frame, ControlState& state, FrameParams& params);
void choose_black_level(const FrameContext& frame, ControlState& state, FrameParams& params);
// For the last frame's light, or for this one's if the balance starts afresh.
void choose_shading(const FrameContext& frame, ControlState& state, FrameParams& params);
void choose_white_balance(const FrameContext& frame, ControlState& state, FrameParams& params);
// To the light that the balance has found.
void adapt_shading(const FrameContext& frame, ControlState& state, FrameParams& params);
void choose_gain(const FrameContext& frame, ControlState& state, FrameParams& params);
void choose_matrix(const FrameContext& frame, ControlState& state, FrameParams& params);
void choose_noise(const FrameContext& frame, ControlState& state, FrameParams& params);
void choose_defects(const FrameContext& frame, ControlState& state, FrameParams& params);

bool corrects_shading(const ColourSettings& settings);

// The sensor's pedestal, from one frame's content. The colour of cells above `highest` is ignored.
double estimate_black(const Statistics& statistics, const Scene& scene,
                      unsigned highest = UINT16_MAX);

// The narrowest range of a mono frame that is worth stretching from black to white.
double least_mono_span(const Statistics& statistics);

// The white level for this format: `stated`, but no more than its highest code.
unsigned white_level_for(Format format, std::optional<unsigned> stated);

// Throws SettingError unless black is below white.
void check_levels(Format format, unsigned black, std::optional<unsigned> white);

// Throws SettingError unless the region has a whole cell, and lies within the frame.
void check_grey_region(const Region& region, size_t width, size_t height);

}  // namespace bayerpacked::raw
