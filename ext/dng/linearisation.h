// SPDX-License-Identifier: LGPL-2.1-or-later
// A companded sensor's curve as a DNG's LinearizationTable, whose entries have 16 bits.
#pragma once

#include <gst/gst.h>

#include "dng/metadata.h"
#include "raw/control/settings.h"

namespace bayerpacked::dng {

class Linearisation {
 public:
  // Gives `metadata` its table, if the settings have a curve, for samples that are stored without
  // their lowest `dropped_bits`. Warns once of each table that loses codes.
  void describe(GstElement* element, const raw::ColourSettings& settings, unsigned dropped_bits,
                Metadata& metadata);

 private:
  std::shared_ptr<const raw::DecompandCurve> curve_;
  double zoom_ = 1;
  unsigned dropped_bits_ = 0;
  std::vector<uint16_t> table_;
};

}  // namespace bayerpacked::dng
