// SPDX-License-Identifier: LGPL-2.1-or-later
// An element's colour control: what its properties ask for, and what that gives for each frame.
#pragma once

#include <vector>

#include "camera/curve_choice.h"
#include "camera/levels_report.h"
#include "camera/shot_colour.h"
#include "glue/held_setting.h"
#include "glue/input.h"
#include "glue/locked.h"
#include "raw/control/colour_control.h"

namespace bayerpacked {

// What property threads and the streaming thread share.
struct ColourProperties {
  using Fault = std::shared_ptr<const raw::SettingError>;

  // A property whose value can be wrong in itself. Such a value never gets into `settings`.
  enum Checked : uint8_t {
    kCcm,
    kTuning,
    kBlackLevels,
    kGreyRegion,
    kSensorCrop,
    kDecompand,
    kCheckedCount
  };

  raw::ColourSettings settings{};
  std::shared_ptr<const raw::StatedCurve> curve{};  // it outranks the tuning's
  bool posts_messages = false;

  // As they were set.
  std::vector<double> ccm{};
  std::optional<std::string> tuning_path{};
  std::vector<unsigned> black_levels{};
  std::vector<unsigned> grey_region{};
  std::vector<unsigned> sensor_crop{};
  std::vector<unsigned> knees{};
  std::array<Fault, kCheckedCount> faults{};
  // Of entries in the tuning file that matter only where they are used.
  Fault shading_fault{};
  Fault noise_fault{};

  // Since the last frame.
  struct Events {
    bool set_gains = false;
    bool set_temperature = false;
    bool set_region = false;
    bool restarts_balance = false;
  } events{};

  // What the last frame got, for reading back.
  struct Results {
    std::optional<LevelsReport> report{};
    std::optional<unsigned> black_in_meta{};
    std::optional<double> measured_black{};
    std::optional<unsigned> white_in_meta{};
    std::optional<double> measured_white{};
    double automatic_gain = 1;
    std::optional<raw::Balance> balance{};
    std::optional<raw::Matrix> matrix{};
    std::optional<raw::SensorCrop> crop_in_meta{};
  } results{};
};

// Where the elements differ.
struct ColourPolicy {
  raw::ColourSettings defaults{};
  // For an element whose levels, without auto-levels, are exactly what its properties say.
  bool needs_auto_levels_for_meta = false;
  // Whether an untimed frame is balanced by itself even without auto-levels. If not, its balance
  // is smoothed from the frame before.
  bool measures_stills_alone = true;
  decltype(&raw::check_levels) check_levels = raw::check_levels;
  bool decompands = true;
};

class ColourController {
 public:
  explicit ColourController(const ColourPolicy& policy);

  // From any thread. The lock is never held while a frame is read or a message posted.
  Locked<ColourProperties>& properties() { return properties_; }

  // Throws SettingError for a property that is wrong in itself.
  void check();

  // The rest is the streaming thread's. `source` is the mapped `buffer`.
  raw::FrameParams process(const ElementStatus& status, const Input& input, GstBuffer* buffer,
                           raw::StatisticsSampler& sampler, const raw::Source& source);

  // Of the frame last processed. The settings include the colour that it was shot with.
  [[nodiscard]] const raw::ColourSettings& settings() const { return for_frame_; }
  [[nodiscard]] const raw::FrameMetadata& metadata() const { return metadata_; }
  [[nodiscard]] const raw::ColourControl& control() const { return control_; }

  // After a flush, or for the next file of a list.
  void start_afresh();
  // For a new stream, or another camera.
  void reset();

 private:
  void take_settings(const ElementStatus& status, const raw::StatisticsSampler& sampler);
  void take_levels(const ElementStatus& status, raw::Format format,
                   const std::shared_ptr<const raw::StatedCurve>& curve,
                   raw::ColourSettings& settings);
  void take_metadata(GstElement* element, GstBuffer* buffer, raw::Format format,
                     std::string faults);
  void warn_of_idle_settings(GstElement* element, const ColourProperties::Events& events);
  double seconds_since_last_frame(const Input& input, GstBuffer* buffer);

  ColourPolicy policy_;
  Locked<ColourProperties> properties_;

  raw::ColourControl control_;
  raw::ColourSettings in_force_;
  raw::ColourSettings for_frame_;
  raw::FrameMetadata metadata_;
  raw::ShotMetadata shot_;
  TableCurve table_curve_;
  GstClockTime last_time_ = GST_CLOCK_TIME_NONE;
  std::array<HeldSetting, ColourProperties::kCheckedCount> checked_;
  CurveChoice curve_;
  HeldSetting levels_;
  HeldSetting region_;
  HeldSetting shading_;
  ColourProperties::Fault noise_fault_said_;
  // The mode in which a setting was last found to do nothing.
  std::array<std::optional<raw::WhiteBalance>, 3> warned_in_mode_{};
  bool warned_of_meta_ = false;
};

}  // namespace bayerpacked
