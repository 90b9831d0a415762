// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/develop/shading_properties.h"

namespace bayerpacked {
namespace {

// But for the first, each has a bit for either flip.
constexpr gint kFromMeta = -1;
constexpr auto kFlips =
    std::to_array<GEnumValue>({{kFromMeta, "As the frame's meta says, or else none", "auto"},
                               {0, "The frames are upright", "none"},
                               {1, "Left and right are swapped", "horizontal"},
                               {2, "Top and bottom are swapped", "vertical"},
                               {3, "The frames are upside down", "both"},
                               {}});

raw::SensorCrop checked_crop(const std::vector<unsigned>& numbers) {
  if (numbers.size() != 6) {
    throw raw::SettingError(
        "sensor-crop takes 6 numbers, <left,top,width,height,sensor-width,sensor-height>, not ",
        numbers.size());
  }
  const std::vector<double> sides(numbers.begin(), numbers.end());
  const raw::SensorCrop crop{sides[0], sides[1], sides[2], sides[3], sides[4], sides[5]};
  if (!crop.fits())
    throw raw::SettingError("sensor-crop: ", crop.misfit());
  return crop;
}

void set_crop(ColourProperties& colour, const GValue* value) {
  read_value(value, colour.sensor_crop);
  ColourProperties::Fault& fault = colour.faults[ColourProperties::kSensorCrop];
  fault.reset();
  try {
    colour.settings.sensor_crop =
        colour.sensor_crop.empty() ? std::nullopt : std::optional(checked_crop(colour.sensor_crop));
  } catch (const raw::SettingError& error) {
    fault = std::make_shared<raw::SettingError>(error);
  }
}

void get_crop(const ColourProperties& colour, GValue* value) {
  std::vector<unsigned> numbers = colour.sensor_crop;
  if (const std::optional<raw::SensorCrop>& crop = colour.results.crop_in_meta;
      crop && numbers.empty()) {
    for (const double side : {crop->left, crop->top, crop->width, crop->height, crop->sensor_width,
                              crop->sensor_height})
      numbers.push_back(static_cast<unsigned>(side));
  }
  write_value(value, numbers);
}

void set_flip(ColourProperties& colour, const GValue* value) {
  const gint bits = g_value_get_enum(value);
  colour.settings.flips = bits == kFromMeta
                              ? std::nullopt
                              : std::optional(raw::Flips{(bits & 1) != 0, (bits & 2) != 0});
}

void get_flip(const ColourProperties& colour, GValue* value) {
  const std::optional<raw::Flips>& flips = colour.settings.flips;
  g_value_set_enum(value,
                   flips ? (flips->horizontal ? 1 : 0) + (flips->vertical ? 2 : 0) : kFromMeta);
}

}  // namespace

void install_shading_properties(const Properties<ColourProperties>& properties) {
  static const GType flip_type = register_enum("GstBayerDevelopSensorFlip", kFlips.data());
  properties.add_custom(
      whole_numbers_spec(
          "sensor-crop", "Sensor crop",
          "For shading and defects, the part of the sensor that uncropped frames show, "
          "as <left,top,width,height,sensor-width,sensor-height> (empty = the frame "
          "meta's, or else all of it); reads back the meta's",
          kWhilePlaying),
      set_crop, get_crop);
  properties.add_custom(
      g_param_spec_enum(
          "sensor-flip", "Sensor flip",
          "For shading and defects, how frames are mirrored against the upright picture", flip_type,
          kFromMeta, kWhilePlaying),
      set_flip, get_flip);
}

}  // namespace bayerpacked
