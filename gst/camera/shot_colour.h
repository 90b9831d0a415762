// SPDX-License-Identifier: LGPL-2.1-or-later
// Lets the colour that a frame was shot with stand in for what no property or tuning file states.
#pragma once

#include "raw/control/frame_metadata.h"
#include "raw/control/settings.h"
#include "raw/control/shot_metadata.h"

namespace bayerpacked {

// The curve of a linearisation table, which is made again only when the table changes.
class TableCurve {
 public:
  // Null for an empty table.
  const std::shared_ptr<const raw::StatedCurve>& of(const std::vector<uint16_t>& table);

 private:
  std::vector<uint16_t> table_;
  std::shared_ptr<const raw::StatedCurve> curve_;
};

// `frame` must have been checked against the settings.
raw::ColourSettings with_shot_colour(raw::ColourSettings settings, const raw::ShotMetadata& shot,
                                     const raw::FrameMetadata& frame, raw::Format format);

}  // namespace bayerpacked
