// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/calibrate/calibration.h"

#include "glue/property.h"
#include "raw/control/algorithms.h"

namespace bayerpacked {

raw::SiteLevels Calibration::black() const {
  if (black_level) {
    raw::check_levels(frame.format, static_cast<unsigned>(*black_level),
                      frame.metadata.white_level);
    return raw::same_for_all(*black_level);
  }
  if (const std::optional<raw::SiteLevels>& levels = file.tuning().black_levels)
    return *levels;
  if (frame.metadata.black_level)
    return raw::same_for_all(*frame.metadata.black_level);
  throw raw::SettingError("The black level is not known. Calibrate with target=dark first, or set ",
                          "black-level, on the 16-bit scale: 64 of 10 bits is 4096");
}

double Calibration::white() const {
  return raw::white_level_for(frame.format, frame.metadata.white_level);
}

void Calibration::report(const char* name, double number) const {
  gst_structure_set(numbers.get(), name, G_TYPE_DOUBLE, number, nullptr);
}

void Calibration::report(const char* name, const std::vector<double>& list) const {
  GValue array = G_VALUE_INIT;
  write_value(g_value_init(&array, GST_TYPE_ARRAY), list);
  gst_structure_take_value(numbers.get(), name, &array);
}

}  // namespace bayerpacked
