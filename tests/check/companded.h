// SPDX-License-Identifier: LGPL-2.1-or-later
// A 12-bit sensor that compands its light.
#pragma once

#include "check/scenes.h"

namespace test {

struct Compander {
  [[nodiscard]] double top() const { return knees.back()[1]; }

  [[nodiscard]] double code_of(double light) const {
    size_t i = 1;
    while (i + 1 < knees.size() && knees[i][1] < light)
      i++;
    const auto [code, from] = knees[i - 1];
    return code + (std::min(light, top()) - from) * (knees[i][0] - code) / (knees[i][1] - from);
  }

  [[nodiscard]] std::string property() const {
    std::string list;
    for (const auto& [code, light] : knees)
      list += text(list.empty() ? "" : ",", std::lround(code), ",", std::lround(light));
    return "decompand=<" + list + "> ";
  }

  std::vector<std::array<double, 2>> knees;  // a code and its light
};

inline Compander from_16_bits() {
  return {{{0, 0}, {1023, 1023}, {2559, 4095}, {3455, 32767}, {3967, 65535}}};
}

inline Compander from_20_bits() { return {{{0, 0}, {2048, 2048}, {3040, 65536}, {4000, 1048575}}}; }

// Two knees to each stop, after the first nine.
inline Compander from_24_bits() {
  Compander curve{{{0, 0}}};
  for (int i = 0; i <= 30; i++)
    curve.knees.push_back({512.0 + 119 * i, std::round(std::exp2(9 + i / 2.0))});
  return curve;
}

struct HdrSensor {
  Compander curve;
  std::string order = "rggb";
  double pedestal = 0;  // added to the light, before the curve
  bool is_noisy = false;
};

// In the scene, 1 is the top of the curve. The default matrix is right, and the light is daylight.
inline Image shoot_hdr(const Scene& scene, const HdrSensor& sensor) {
  static const Matrix kToCamera = inverted({1.7, -0.5, -0.2, -0.35, 1.8, -0.45, -0.05, -0.6, 1.65});
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  return photographed(sensor.order, 12, kSceneWidth, kSceneHeight, [&](size_t x, size_t y) {
    Rgb seen = applied(kToCamera, scene(static_cast<double>(x), static_cast<double>(y)));
    const double deviations = sensor.is_noisy ? normal(random) : 0;
    for (size_t i = 0; i < 3; i++) {
      const double light = seen.at(i) * Sensor().white.at(i) * sensor.curve.top();
      const double read = sensor.pedestal + light + deviations * std::sqrt(light / 4 + 2);
      seen.at(i) = std::clamp(sensor.curve.code_of(read), 0.0, 4095.0) / 4095;
    }
    return seen;
  });
}

// The gains that make that sensor's grey grey, with nothing automatic.
constexpr const char* kDaylightByHand =
    "auto-levels=false white-balance=manual red-gain=2 blue-gain=1.66667 ";

// What a linear sensor without noise or a pedestal would give, by the standard's formula.
inline Bytes ideal(const Scene& scene) {
  Bytes picture;
  for (size_t y = 0; y < kSceneHeight; y++) {
    for (size_t x = 0; x < kSceneWidth; x++) {
      for (const double light : scene(static_cast<double>(x), static_cast<double>(y)))
        picture.push_back(std::lround(255 * srgb_from_linear(std::min(light, 1.0))));
    }
  }
  return picture;
}

}  // namespace test
