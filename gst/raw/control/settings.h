// SPDX-License-Identifier: LGPL-2.1-or-later
// What the user asks of the algorithms. Whatever is left empty, they find.
#pragma once

#include <memory>
#include <optional>

#include "raw/control/sensor_view.h"
#include "raw/control/statistics.h"
#include "raw/control/tuning.h"

namespace bayerpacked::raw {

constexpr double kMaxGain = 1024;
constexpr double kMinChannelGain = 1.0 / 16;
constexpr double kMaxChannelGain = 16;

// About the mean of Raspberry Pi's matrices for seven sensors, at 5000 K.
constexpr Matrix kTypicalMatrix{1.7, -0.5, -0.2, -0.35, 1.8, -0.45, -0.05, -0.6, 1.65};

enum class WhiteBalance : uint8_t { automatic, manual, once, grey_world, temperature, region };

struct ColourSettings {
  std::optional<unsigned> black_level{};
  std::optional<SiteLevels> black_levels{};  // these outrank black_level
  std::optional<unsigned> white_level{};
  double gain = 1;
  double exposure = 0;  // in stops
  bool auto_levels = false;
  // What auto_levels does besides finding the sensor's levels.
  bool finds_gain = true;
  bool stretches_mono = true;
  bool freeze = false;
  WhiteBalance white_balance = WhiteBalance::automatic;
  Balance manual_balance{};
  // These take one gain from manual_balance while the other is automatic.
  bool fixes_red = false;
  bool fixes_blue = false;
  unsigned temperature = 5000;
  Region grey_region{};
  Transfer transfer = Transfer::srgb;
  std::optional<Matrix> ccm{};
  Matrix default_matrix = kTypicalMatrix;  // where neither ccm nor the tuning has one
  std::shared_ptr<const Tuning> tuning{};
  EnhanceSettings enhancement{};
  std::shared_ptr<const DecompandCurve> decompand{};  // for the stream's depth
  bool corrects_shading = false;                      // whether the element can
  std::optional<SensorCrop> sensor_crop{};
  std::optional<Flips> flips{};

  [[nodiscard]] std::optional<SiteLevels> stated_black() const {
    if (black_levels || black_level)
      return black_levels.value_or(same_for_all(black_level.value_or(0)));
    return tuning ? tuning->black_levels : std::nullopt;
  }

  [[nodiscard]] std::optional<unsigned> highest_black() const {
    const std::optional<SiteLevels> levels = stated_black();
    if (!levels)
      return std::nullopt;
    return static_cast<unsigned>(*std::max_element(levels->begin(), levels->end()));
  }

  [[nodiscard]] double total_gain(double automatic) const {
    return std::min(gain * std::exp2(exposure) * automatic, kMaxGain);
  }

  [[nodiscard]] bool measures_balance() const {
    return white_balance != WhiteBalance::manual && white_balance != WhiteBalance::temperature;
  }

  // Null if the tuning has none.
  [[nodiscard]] const LightCurve* light_curve() const {
    return tuning && !tuning->curve.lights.empty() ? &tuning->curve : nullptr;
  }
};

}  // namespace bayerpacked::raw
