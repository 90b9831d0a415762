// SPDX-License-Identifier: LGPL-2.1-or-later
// What is known of a sensor's colours from its tuning file.
#pragma once

#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "raw/control/frame_params.h"

namespace bayerpacked::raw {

// A colour as a sensor reads it: the natural logarithms of red and of blue over green.
struct Chroma {
  double red = 0;
  double blue = 0;

  Chroma operator+(Chroma other) const { return {red + other.red, blue + other.blue}; }
  Chroma operator-(Chroma other) const { return {red - other.red, blue - other.blue}; }
  Chroma operator*(double factor) const { return {red * factor, blue * factor}; }
  [[nodiscard]] double dot(Chroma other) const { return red * other.red + blue * other.blue; }
  [[nodiscard]] double length() const { return std::sqrt(dot(*this)); }
};

// Of the light that these gains make grey.
inline Chroma chroma_for(Balance balance) {
  return {-std::log(balance.red), -std::log(balance.blue)};
}

struct Light {
  double kelvin;
  Chroma chroma;
};

// What a sensor reads from grey in real lights. The methods need at least one.
struct LightCurve {
  std::vector<Light> lights;  // rising in temperature

  [[nodiscard]] Light nearest(Chroma chroma) const;
  // The same, on the curve continued straight on at both ends by at most `reach`.
  [[nodiscard]] Chroma continued(Chroma chroma, double reach) const;
  // Interpolated in reciprocal temperature, in which the curve is nearly straight, and continued.
  [[nodiscard]] Chroma at(double kelvin) const;
};

// About the mean of Raspberry Pi's curves for six sensors.
const LightCurve& typical_light_curve();

// The deviation of one sample at unity gain is constant + slope * sqrt(level), with the deviation
// and the level on the 16-bit scale, and the level counted from black. libcamera multiplies both
// numbers by the root of the analogue gain, and divides them by the root of the count of pixels
// that the sensor's mode bins into one.
struct NoiseProfile {
  // The variance for each level, in a model that adds variances where this adds deviations.
  [[nodiscard]] double per_level() const;

  double constant = 0;
  double slope = 0;
};

// The profile with this constant and this per_level().
NoiseProfile profile_with(double constant, double per_level);

struct ShadingTables;
struct StatedCurve;

struct Tuning {
  std::optional<SiteLevels> black_levels;
  LightCurve curve;                                 // may be empty
  std::vector<std::pair<double, Matrix>> matrices;  // rising in temperature
  std::optional<NoiseProfile> noise{};
  std::string noise_fault{};                       // why the file's profile was left out
  std::shared_ptr<const ShadingTables> shading{};  // may be null
  std::shared_ptr<const StatedCurve> decompand{};  // may be null
  std::shared_ptr<const DefectMap> defects{};      // may be null
};

}  // namespace bayerpacked::raw
