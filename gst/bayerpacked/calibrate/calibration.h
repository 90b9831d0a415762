// SPDX-License-Identifier: LGPL-2.1-or-later
// One run of bayercalibrate: what a target is given, and where it leaves its findings.
#pragma once

#include "bayerpacked/calibrate/tuning_editor.h"
#include "glue/ref.h"
#include "raw/calibrate/mean_frame.h"

namespace bayerpacked {

struct Calibration {
  // From the property, the file or the frame meta. Throws SettingError if none has it.
  [[nodiscard]] raw::SiteLevels black() const;
  [[nodiscard]] double white() const;

  // These add a field to the element message.
  void report(const char* name, double number) const;
  void report(const char* name, const std::vector<double>& list) const;

  const raw::MeanFrame& frame;
  TuningEditor& file;  // saved afterwards, unless the target throws
  std::optional<double> black_level;
  std::optional<double> temperature;
  std::vector<double> corners;

  Ref<GstStructure> numbers;
  std::string summary{};              // in sentences, for the info message
  std::vector<std::string> doubts{};  // each becomes a warning
};

// One file each. They throw Error if the frames do not suit.
void calibrate_dark(Calibration& run);
void calibrate_flat(Calibration& run);
void calibrate_chart(Calibration& run);

}  // namespace bayerpacked
