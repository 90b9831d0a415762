// SPDX-License-Identifier: LGPL-2.1-or-later
// Tracks the exposure and gain that each frame was taken with, and runs auto-exposure.
#pragma once

#include <mutex>

#include "raw/control/auto_exposure.h"
#include "raw/control/frame_metadata.h"
#include "raw/control/sampler.h"
#include "v4l2/capture/configuration.h"
#include "v4l2/capture/delayed_control.h"
#include "v4l2/driver/exposure_controls.h"
#include "v4l2/media/hardware.h"

namespace bayerpacked::v4l2 {

class ExposureControl {
 public:
  // Made just before capture starts.
  ExposureControl(const Hardware& hardware, const Configuration& configuration);

  [[nodiscard]] bool has_exposure_control() const { return has_exposure_control_; }
  // How many frames after the start are not to be used.
  [[nodiscard]] unsigned bad_first_frames() const { return facts_.bad_first_frames; }

  struct Tracked {
    raw::FrameMetadata metadata;  // without what is not known for this very frame
    Ref<GstTagList> tags;         // null unless they differ from the last frame's
  };

  // Call for each frame, with its number and when it was taken on the monotonic clock.
  Tracked track(uint64_t number, GstClockTime taken);
  // Any thread calls this just before and after it sets controls, which dates the change exactly.
  void poll_controls();
  // `buffer` is the frame last tracked.
  void run_auto_exposure(GstBuffer* buffer, size_t stride);

 private:
  void notice_change();
  // Of the values in effect. Empty if not known.
  [[nodiscard]] std::optional<double> seconds() const;
  [[nodiscard]] std::optional<double> gain_factor() const;
  [[nodiscard]] raw::FrameMetadata metadata() const;
  [[nodiscard]] Ref<GstTagList> tags() const;
  const raw::Statistics& sample(GstBuffer* buffer, size_t stride);

  std::mutex mutex_;
  raw::SensorFacts facts_;
  ExposureControls controls_;
  Ref<GstTagList> camera_tags_;
  raw::FrameMetadata sensor_view_;
  bool has_exposure_control_;
  bool has_gain_control_;
  DelayedControl time_;
  DelayedControl gain_;
  uint64_t frames_tracked_ = 0;
  bool has_run_auto_exposure_ = false;

  raw::Frame frame_;
  raw::StatisticsSampler sampler_;
  raw::AutoExposure automatic_;
};

}  // namespace bayerpacked::v4l2
