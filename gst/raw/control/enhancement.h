// SPDX-License-Identifier: LGPL-2.1-or-later
// The steps that turn a correct picture into a finished one, and how strong each is.
#pragma once

#include <optional>

namespace bayerpacked::raw {

// As it is by default, nothing but a tuning file's shading tables changes the picture.
struct Enhancement {
  [[nodiscard]] bool filters_detail() const { return denoise > 0 || sharpness > 0; }

  double lens_shading = 1;
  bool corrects_defects = false;
  double denoise = 0;
  double sharpness = 0;
  double contrast = 1;
  double saturation = 1;
  double tone_mapping = 0;
};

// What suits most cameras.
constexpr Enhancement kEnhanced{.corrects_defects = true,
                                .denoise = 1,
                                .sharpness = 1,
                                .contrast = 1.35,
                                .saturation = 1.1,
                                .tone_mapping = 1};

// A strength that has been set outranks `enhance`.
struct EnhanceSettings {
  bool enhance = false;
  std::optional<double> lens_shading{};
  std::optional<bool> corrects_defects{};
  std::optional<double> denoise{};
  std::optional<double> sharpness{};
  std::optional<double> contrast{};
  std::optional<double> saturation{};
  std::optional<double> tone_mapping{};
  // The deviation of a sample is the root of read_noise squared + shot_noise squared times level.
  std::optional<double> read_noise{};
  std::optional<double> shot_noise{};

  [[nodiscard]] Enhancement in_force() const {
    const Enhancement usual = enhance ? kEnhanced : Enhancement{};
    return {lens_shading.value_or(usual.lens_shading),
            corrects_defects.value_or(usual.corrects_defects),
            denoise.value_or(usual.denoise),
            sharpness.value_or(usual.sharpness),
            contrast.value_or(usual.contrast),
            saturation.value_or(usual.saturation),
            tone_mapping.value_or(usual.tone_mapping)};
  }
};

}  // namespace bayerpacked::raw
