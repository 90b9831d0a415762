// SPDX-License-Identifier: LGPL-2.1-or-later
// A lens's shading, as a tuning file has it.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace bayerpacked::raw {

struct ShadingTables {
  // A gain for each cell of the upright sensor, row by row.
  using Table = std::vector<float>;

  struct Calibration {
    double kelvin;
    Table table;
  };

  size_t columns = 0;
  size_t rows = 0;
  Table luminance{};  // every colour's gain, at full strength
  double luminance_strength = 1;
  // Further gains of red and blue, rising in temperature. Either may be empty.
  std::vector<Calibration> red{};
  std::vector<Calibration> blue{};
  double default_kelvin = 0;

  size_t columns_in_file = 0;
  // Width over height, which only bayercalibrate states. Its tables are resampled as they are read,
  // so that their outermost entries lie on the sensor's edges.
  std::optional<double> sensor_shape{};

  // What is wrong with the file's tables, if anything. It matters only where they would be used.
  std::string fault{};
};

struct FrameMetadata;
struct ShadingGrid;

// The full gains for a frame of this size, whose metadata has all its crops and flips.
ShadingGrid shading_over(const ShadingTables& tables, double kelvin, const FrameMetadata& metadata,
                         size_t width, size_t height);

}  // namespace bayerpacked::raw
