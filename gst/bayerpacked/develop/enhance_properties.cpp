// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/develop/enhance_properties.h"

namespace bayerpacked {
namespace {

using raw::Enhancement;
using raw::EnhanceSettings;

// Until it is set, it reads back what enhance makes it.
template <typename Value>
void add(const Properties<EnhanceSettings>& properties, GParamSpec* spec,
         std::optional<Value> EnhanceSettings::*stated, Value Enhancement::*in_force) {
  properties.add_custom(
      spec,
      [stated](EnhanceSettings& settings, const GValue* value) {
        read_value(value, (settings.*stated).emplace());
      },
      [in_force](const EnhanceSettings& settings, GValue* value) {
        write_value(value, settings.in_force().*in_force);
      });
}

// A negative value unsets it.
void add_noise(const Properties<EnhanceSettings>& properties, const char* name, const char* nick,
               const char* blurb, std::optional<double> EnhanceSettings::*stated) {
  properties.add_custom(
      g_param_spec_double(name, nick, blurb, -1, UINT16_MAX, -1, kControllable),
      [stated](EnhanceSettings& settings, const GValue* value) {
        const double noise = g_value_get_double(value);
        settings.*stated = noise < 0 ? std::nullopt : std::optional(noise);
      },
      [stated](const EnhanceSettings& settings, GValue* value) {
        write_value(value, (settings.*stated).value_or(-1));
      });
}

struct Strength {
  const char* name;
  const char* nick;
  const char* blurb;
  double most;
  std::optional<double> EnhanceSettings::*stated;
  double Enhancement::*in_force;
};

constexpr auto kStrengths = std::to_array<Strength>({
    {"lens-shading", "Lens shading",
     "How far the tuning file's tables even out dark and tinted corners (0 = off, 1 = as they say)",
     1, &EnhanceSettings::lens_shading, &Enhancement::lens_shading},
    {"denoise", "Denoise",
     "Smooths noise in luma and colour, and evens out unequal greens (0 = off, 1 = suits the "
     "noise)",
     4, &EnhanceSettings::denoise, &Enhancement::denoise},
    {"sharpness", "Sharpness", "Steepens edges in luma (0 = off, 1 = suits most lenses)", 4,
     &EnhanceSettings::sharpness, &Enhancement::sharpness},
    {"contrast", "Contrast", "Contrast about middle grey (1 = unchanged)", 2,
     &EnhanceSettings::contrast, &Enhancement::contrast},
    {"saturation", "Saturation", "Strength of colours (0 = grey, 1 = unchanged)", 2,
     &EnhanceSettings::saturation, &Enhancement::saturation},
    {"tone-mapping", "Tone mapping",
     "Lifts shadows and rolls highlights off (0 = off, 1 = suits most scenes)", 2,
     &EnhanceSettings::tone_mapping, &Enhancement::tone_mapping},
});

}  // namespace

void install_enhance_properties(const Properties<ColourProperties>& properties) {
  const Properties<EnhanceSettings> own =
      properties.within(&ColourProperties::settings).within(&raw::ColourSettings::enhancement);
  own.add(g_param_spec_boolean("enhance", "Enhance",
                               "Turns on defect correction, denoising, sharpening and tone at "
                               "strengths that suit most cameras; their own properties outrank it",
                               FALSE, kControllable),
          &EnhanceSettings::enhance);
  add(own,
      g_param_spec_boolean("defect-correction", "Defect correction",
                           "Finds hot and dead pixels in each frame, and mends them", FALSE,
                           kControllable),
      &EnhanceSettings::corrects_defects, &Enhancement::corrects_defects);
  for (const auto& [name, nick, blurb, most, stated, in_force] : kStrengths) {
    add(own,
        g_param_spec_double(name, nick, blurb, 0, most, Enhancement{}.*in_force, kControllable),
        stated, in_force);
  }
  add_noise(own, "read-noise", "Read noise",
            "The deviation of a sample in the dark, on the 16-bit scale (-1 = find it)",
            &EnhanceSettings::read_noise);
  add_noise(own, "shot-noise", "Shot noise",
            "The deviation that light adds, over the root of its level on the 16-bit scale (-1 = "
            "find it)",
            &EnhanceSettings::shot_noise);
}

}  // namespace bayerpacked
