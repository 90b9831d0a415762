// SPDX-License-Identifier: LGPL-2.1-or-later
// A survey as a message and as a row of a CSV file.
#pragma once

#include <string>

#include "camera/levels_report.h"
#include "raw/control/frame_metadata.h"
#include "raw/control/survey.h"

namespace bayerpacked {

struct SurveyedFrame {
  const raw::Survey& survey;
  uint64_t number;
  FrameTimes times;
  raw::FrameMetadata metadata;
};

// The bayer-stats structure.
Ref<GstStructure> structure_of(const SurveyedFrame& frame, unsigned bins);

// Each ends its line. There are four columns for each figure, of which mono fills the first.
std::string csv_heading();
std::string csv_row(const SurveyedFrame& frame, const std::string& subject);

}  // namespace bayerpacked
