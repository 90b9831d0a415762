// SPDX-License-Identifier: LGPL-2.1-or-later
// What the algorithms decide for one frame, and all that the stages know of them.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "raw/control/enhancement.h"
#include "raw/control/matrix.h"
#include "raw/control/noise_model.h"
#include "raw/format/sites.h"

namespace bayerpacked::raw {

// The gains of red and blue, relative to green's.
struct Balance {
  double red = 1;
  double blue = 1;

  [[nodiscard]] double weakest() const { return std::min({red, 1.0, blue}); }
};

enum class Transfer : uint8_t { srgb, linear };

// For red, the green beside red, the green beside blue, and blue.
using SiteLevels = std::array<double, 4>;

constexpr SiteLevels same_for_all(double level) { return {level, level, level, level}; }

// Sensors flatten out a little before their highest code.
constexpr double kClippedFrom = 0.97;

struct DefectMap;
struct ShadingGrid;
class DecompandCurve;

// For a companded sensor, whose levels are those of the curve's result.
struct Decompanding {
  const DecompandCurve* curve = nullptr;  // it lasts until the next frame's parameters are chosen
  double range = 0;                       // white, in steps between the darkest codes
  // The renderer's: its samples are (light - base) * zoom.
  double base = 0;
  double zoom = 1;
};

struct FrameParams {
  // Green's, which is also that of mono.
  [[nodiscard]] double black_level() const { return (black_levels[1] + black_levels[2]) / 2; }
  [[nodiscard]] double black_at(Order order, size_t site) const {
    return order == Order::mono ? black_level() : black_levels.at(site ^ red_site(order));
  }
  [[nodiscard]] double clipped_from() const {
    return black_level() + kClippedFrom * (white_level - black_level());
  }

  // On the 16-bit scale, whatever the samples' depth. Black is below white.
  SiteLevels black_levels{};
  double white_level = 65535;
  double gain = 1;
  Balance balance{};
  Matrix matrix = kIdentity;  // from balanced camera RGB to linear sRGB
  Transfer transfer = Transfer::srgb;
  std::optional<double> temperature{};  // of the light, in kelvin
  Enhancement enhancement{};
  NoiseModel noise{};  // only where the enhancement filters detail
  Decompanding decompanding{};
  // The renderer's: a factor that it has taken out of `gain`, for the tone curve to apply.
  double headroom = 1;
  // Null without correction. It lasts until the next frame's parameters are chosen.
  const ShadingGrid* shading = nullptr;
  const DefectMap* defects = nullptr;  // of the cropped frame; likewise
};

}  // namespace bayerpacked::raw
