// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera/frame_meta.h"

#include <gst/video/video.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>

#include "glue/ref.h"

namespace bayerpacked {
namespace {

constexpr const char* kExposureTime = "exposure-time";
constexpr const char* kAnalogueGain = "analogue-gain";
constexpr const char* kBlackLevel = "black-level";
constexpr const char* kWhiteLevel = "white-level";
constexpr const char* kHorizontalFlip = "horizontal-flip";
constexpr const char* kVerticalFlip = "vertical-flip";

using CropNames = std::array<const char*, 6>;
constexpr CropNames kSensorCrop{"crop-left",   "crop-top",     "crop-width",
                                "crop-height", "sensor-width", "sensor-height"};
constexpr CropNames kFilterCrop{"left", "top", "width", "height", "full-width", "full-height"};
constexpr std::array kCropSides{&raw::SensorCrop::left,         &raw::SensorCrop::top,
                                &raw::SensorCrop::width,        &raw::SensorCrop::height,
                                &raw::SensorCrop::sensor_width, &raw::SensorCrop::sensor_height};

constexpr double kNanosecondsInADay = 86400e9;
constexpr double kLeastGain = 1.0 / 1024;
constexpr double kMostGain = 1 << 20;

GstStructure* fields_of(GstBuffer* buffer, const char* name = kFrameMetaName) {
  GstCustomMeta* meta = gst_buffer_get_custom_meta(buffer, name);
  return meta != nullptr ? gst_custom_meta_get_structure(meta) : nullptr;
}

GstStructure* fields_to_write(GstBuffer* buffer, const char* name) {
  GstStructure* fields = fields_of(buffer, name);
  return fields != nullptr
             ? fields
             : gst_custom_meta_get_structure(gst_buffer_add_custom_meta(buffer, name));
}

template <typename... Parts>
void note(std::string* faults, const Parts&... parts) {
  if (faults != nullptr)
    *faults += raw::text(faults->empty() ? "" : "; ", parts...);
}

// Any type of number will do, since Python stores an int where we store an unsigned.
std::optional<double> as_number(const GValue* value) {
  if (G_VALUE_HOLDS_BOOLEAN(value))
    return g_value_get_boolean(value) != FALSE ? 1 : 0;
  GValue number = G_VALUE_INIT;
  g_value_init(&number, G_TYPE_DOUBLE);
  if (!g_value_transform(value, &number))
    return std::nullopt;
  return g_value_get_double(&number);
}

template <typename Number>
void read_field(const GstStructure* fields, const char* name, double least, double most,
                std::optional<Number>& result, std::string* faults) {
  const GValue* value = gst_structure_get_value(fields, name);
  if (value == nullptr)
    return;
  const std::optional<double> number = as_number(value);
  if (number && *number >= least && *number <= most) {
    result = static_cast<Number>(std::is_integral_v<Number> ? std::round(*number) : *number);
  } else if (faults != nullptr) {
    const Ref<gchar> shown = adopt(gst_value_serialize(value));
    note(faults, name, "=", shown ? shown.get() : "?", " is not a number from ", least, " to ",
         most);
  }
}

template <typename Number>
void write_field(GstStructure* fields, const char* name, GType type,
                 const std::optional<Number>& number) {
  if (number)
    gst_structure_set(fields, name, type, *number, nullptr);
  else
    gst_structure_remove_field(fields, name);
}

std::optional<raw::SensorCrop> read_crop(const GstStructure* fields, const CropNames& names,
                                         std::string* faults) {
  const auto is_there = [&](const char* name) { return gst_structure_has_field(fields, name); };
  if (fields == nullptr || std::none_of(names.begin(), names.end(), is_there))
    return std::nullopt;
  raw::SensorCrop crop;
  for (size_t i = 0; i < names.size(); i++) {
    std::optional<unsigned> side;
    read_field(fields, names.at(i), 0, G_MAXINT, side, faults);
    if (!side) {
      note(faults, "the crop lacks ", names.at(i));
      return std::nullopt;
    }
    crop.*kCropSides.at(i) = *side;
  }
  if (crop.fits())
    return crop;
  note(faults, "the crop ", crop.misfit());
  return std::nullopt;
}

void write_crop(GstStructure* fields, const CropNames& names,
                const std::optional<raw::SensorCrop>& crop) {
  for (size_t i = 0; i < names.size(); i++) {
    write_field(fields, names.at(i), G_TYPE_UINT,
                crop ? std::optional(static_cast<guint>((*crop).*kCropSides.at(i))) : std::nullopt);
  }
}

std::optional<raw::Flips> read_flips(const GstStructure* fields, std::string* faults) {
  std::optional<unsigned> horizontal;
  std::optional<unsigned> vertical;
  read_field(fields, kHorizontalFlip, 0, 1, horizontal, faults);
  read_field(fields, kVerticalFlip, 0, 1, vertical, faults);
  if (!horizontal && !vertical)
    return std::nullopt;
  return raw::Flips{horizontal == 1U, vertical == 1U};
}

void write_flips(GstStructure* fields, const std::optional<raw::Flips>& flips) {
  const auto write = [&](const char* name, bool raw::Flips::*flip) {
    write_field(fields, name, G_TYPE_BOOLEAN,
                flips ? std::optional<gboolean>((*flips).*flip ? TRUE : FALSE) : std::nullopt);
  };
  write(kHorizontalFlip, &raw::Flips::horizontal);
  write(kVerticalFlip, &raw::Flips::vertical);
}

}  // namespace

void register_frame_meta() {
  static std::once_flag once;
  std::call_once(once, [] {
    // Without tags, stock filters copy it too.
    static std::array<const gchar*, 1> no_tags{};
    // Another plugin of ours may have come first.
    if (gst_meta_get_info(kFrameMetaName) == nullptr)
      gst_meta_register_custom(kFrameMetaName, no_tags.data(), nullptr, nullptr, nullptr);
    static std::array<const gchar*, 3> size_tags{GST_META_TAG_VIDEO_STR,
                                                 GST_META_TAG_VIDEO_SIZE_STR};
    if (gst_meta_get_info(kCropMetaName) == nullptr)
      gst_meta_register_custom(kCropMetaName, size_tags.data(), nullptr, nullptr, nullptr);
  });
}

bool has_frame_meta(GstBuffer* buffer) { return fields_of(buffer) != nullptr; }

void replace_levels_in_meta(GstBuffer* buffer, std::optional<unsigned> black,
                            std::optional<unsigned> white) {
  if (GstStructure* fields = fields_of(buffer)) {
    write_field(fields, kBlackLevel, G_TYPE_UINT, black);
    write_field(fields, kWhiteLevel, G_TYPE_UINT, white);
  }
}

raw::FrameMetadata read_frame_meta(GstBuffer* buffer, std::string* faults) {
  raw::FrameMetadata metadata{.filter_crop =
                                  read_crop(fields_of(buffer, kCropMetaName), kFilterCrop, faults)};
  const GstStructure* fields = fields_of(buffer);
  if (fields == nullptr)
    return metadata;
  read_field(fields, kExposureTime, 1, kNanosecondsInADay, metadata.exposure_nanoseconds, faults);
  read_field(fields, kAnalogueGain, kLeastGain, kMostGain, metadata.analogue_gain, faults);
  read_field(fields, kBlackLevel, 0, UINT16_MAX, metadata.black_level, faults);
  read_field(fields, kWhiteLevel, 1, UINT16_MAX, metadata.white_level, faults);
  metadata.sensor_crop = read_crop(fields, kSensorCrop, faults);
  metadata.flips = read_flips(fields, faults);
  return metadata;
}

void write_frame_meta(GstBuffer* buffer, const raw::FrameMetadata& metadata) {
  GstStructure* fields = fields_to_write(buffer, kFrameMetaName);
  write_field(fields, kExposureTime, G_TYPE_UINT64, metadata.exposure_nanoseconds);
  write_field(fields, kAnalogueGain, G_TYPE_DOUBLE, metadata.analogue_gain);
  write_field(fields, kBlackLevel, G_TYPE_UINT, metadata.black_level);
  write_field(fields, kWhiteLevel, G_TYPE_UINT, metadata.white_level);
  write_crop(fields, kSensorCrop, metadata.sensor_crop);
  write_flips(fields, metadata.flips);
}

std::optional<raw::SensorCrop> crop_after(GstBuffer* input, const raw::Frame& frame,
                                          const raw::Crop& crop) {
  const std::optional<raw::SensorCrop> earlier =
      read_crop(fields_of(input, kCropMetaName), kFilterCrop, nullptr);
  if (crop == raw::Crop{})
    return earlier;
  const double width = frame.width;
  const double height = frame.height;
  raw::SensorCrop rest = earlier.value_or(raw::SensorCrop{0, 0, width, height, width, height});
  rest.left += crop.left;
  rest.top += crop.top;
  rest.width = width - crop.left - crop.right;
  rest.height = height - crop.top - crop.bottom;
  return rest;
}

void write_crop_meta(GstBuffer* buffer, const raw::SensorCrop& crop) {
  write_crop(fields_to_write(buffer, kCropMetaName), kFilterCrop, crop);
}

}  // namespace bayerpacked
