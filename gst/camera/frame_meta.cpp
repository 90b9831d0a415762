// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera/frame_meta.h"

#include <gst/video/video.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <mutex>

#include "glue/ref.h"
#include "raw/control/settings.h"

namespace bayerpacked {
namespace {

constexpr const char* kExposureTime = "exposure-time";
constexpr const char* kAnalogueGain = "analogue-gain";
constexpr const char* kBlackLevel = "black-level";
constexpr const char* kWhiteLevel = "white-level";
constexpr const char* kHorizontalFlip = "horizontal-flip";
constexpr const char* kVerticalFlip = "vertical-flip";
constexpr const char* kBlackLevels = "black-levels";
constexpr const char* kRedGain = "red-gain";
constexpr const char* kBlueGain = "blue-gain";
constexpr const char* kMatrix = "ccm";
constexpr const char* kLinearisation = "linearisation";
constexpr const char* kActiveAreaEvent = "bayerpacked-active-area";

using CropNames = std::array<const char*, 6>;
constexpr CropNames kSensorCrop{"crop-left",   "crop-top",     "crop-width",
                                "crop-height", "sensor-width", "sensor-height"};
constexpr CropNames kFilterCrop{"left", "top", "width", "height", "full-width", "full-height"};
constexpr CropNames kActiveArea{"active-left",   "active-top",   "active-width",
                                "active-height", "stored-width", "stored-height"};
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

// Empty if the field is absent, or if `check` throws for its numbers.
template <typename Check>
std::vector<double> read_array(const GstStructure* fields, const char* name, std::string* faults,
                               const Check& check) {
  const GValue* array = gst_structure_get_value(fields, name);
  if (array == nullptr)
    return {};
  std::vector<double> numbers(GST_VALUE_HOLDS_ARRAY(array) ? gst_value_array_get_size(array) : 0);
  for (guint i = 0; i < numbers.size(); i++) {
    const GValue* value = gst_value_array_get_value(array, i);
    numbers[i] =
        G_VALUE_HOLDS_UINT(value) ? g_value_get_uint(value) : as_number(value).value_or(NAN);
  }
  try {
    check(numbers);
    return numbers;
  } catch (const raw::Error& error) {
    note(faults, error.what());
    return {};
  }
}

template <size_t kSize>
std::optional<std::array<double, kSize>> as_array(const std::vector<double>& numbers) {
  if (numbers.size() != kSize)
    return std::nullopt;
  std::array<double, kSize> array{};
  std::copy(numbers.begin(), numbers.end(), array.begin());
  return array;
}

bool are_levels(const std::vector<double>& numbers) {
  return std::all_of(numbers.begin(), numbers.end(),
                     [](double level) { return level >= 0 && level <= UINT16_MAX; });
}

void check_black_levels(const std::vector<double>& levels) {
  if (levels.size() != 4 || !are_levels(levels))
    throw raw::Error(kBlackLevels, " is not an array of 4 numbers from 0 to 65535");
}

void check_linearisation(const std::vector<double>& table) {
  if (!std::has_single_bit(table.size()) || table.size() > 65536 || !are_levels(table) ||
      !std::is_sorted(table.begin(), table.end()) || table.front() + 1 > table.back()) {
    throw raw::Error(kLinearisation, " is not a rising array of numbers from 0 to 65535, ",
                     "whose length is a power of two up to 65536");
  }
}

template <typename Number>
void write_array(GstStructure* fields, const char* name, std::span<const Number> numbers) {
  if (numbers.empty()) {
    gst_structure_remove_field(fields, name);
    return;
  }
  GValue array = G_VALUE_INIT;
  gst_value_array_init(&array, static_cast<guint>(numbers.size()));
  for (const Number number : numbers) {
    GValue value = G_VALUE_INIT;
    if constexpr (std::is_integral_v<Number>)
      g_value_set_uint(g_value_init(&value, G_TYPE_UINT), number);
    else
      g_value_set_double(g_value_init(&value, G_TYPE_DOUBLE), number);
    gst_value_array_append_and_take_value(&array, &value);
  }
  gst_structure_take_value(fields, name, &array);
}

template <size_t kSize>
void write_array(GstStructure* fields, const char* name,
                 const std::optional<std::array<double, kSize>>& numbers) {
  write_array(fields, name,
              numbers ? std::span<const double>(*numbers) : std::span<const double>());
}

std::optional<raw::SensorCrop> active_area_within(GstBuffer* buffer,
                                                  const std::optional<raw::SensorCrop>& rest) {
  const std::optional<raw::SensorCrop> area = read_crop(fields_of(buffer), kActiveArea, nullptr);
  if (!area || !rest)
    return area;
  const double left = std::max(area->left - rest->left, 0.0);
  const double top = std::max(area->top - rest->top, 0.0);
  const double right = std::min(area->left + area->width - rest->left, rest->width);
  const double bottom = std::min(area->top + area->height - rest->top, rest->height);
  const raw::SensorCrop common{left, top, right - left, bottom - top, rest->width, rest->height};
  return common.fits() ? std::optional(common) : std::nullopt;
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
    gst_structure_remove_fields(fields, kBlackLevels, kRedGain, kBlueGain, kLinearisation, nullptr);
    if (!black) {
      gst_structure_remove_field(fields, kMatrix);
      write_crop(fields, kActiveArea, std::nullopt);
    }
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

raw::ShotMetadata read_shot_meta(GstBuffer* buffer, std::string* faults) {
  const GstStructure* fields = fields_of(buffer);
  if (fields == nullptr)
    return {};
  const auto check_matrix = [](const std::vector<double>& numbers) {
    raw::checked_matrix(kMatrix, numbers);
  };
  raw::ShotMetadata shot{
      .black_levels = as_array<4>(read_array(fields, kBlackLevels, faults, check_black_levels)),
      .matrix = as_array<9>(read_array(fields, kMatrix, faults, check_matrix)),
      .active_area = read_crop(fields, kActiveArea, faults)};
  for (const double light : read_array(fields, kLinearisation, faults, check_linearisation))
    shot.linearisation.push_back(static_cast<uint16_t>(light));
  std::optional<double> red;
  std::optional<double> blue;
  read_field(fields, kRedGain, raw::kMinChannelGain, raw::kMaxChannelGain, red, faults);
  read_field(fields, kBlueGain, raw::kMinChannelGain, raw::kMaxChannelGain, blue, faults);
  if (red && blue)
    shot.balance = {*red, *blue};
  else if (red || blue)
    note(faults, "the balance lacks ", red ? kBlueGain : kRedGain);
  return shot;
}

void write_shot_meta(GstBuffer* buffer, const raw::ShotMetadata& shot) {
  GstStructure* fields = fields_to_write(buffer, kFrameMetaName);
  write_array(fields, kBlackLevels, shot.black_levels);
  write_field(fields, kRedGain, G_TYPE_DOUBLE,
              shot.balance ? std::optional(shot.balance->red) : std::nullopt);
  write_field(fields, kBlueGain, G_TYPE_DOUBLE,
              shot.balance ? std::optional(shot.balance->blue) : std::nullopt);
  write_array(fields, kMatrix, shot.matrix);
  write_array(fields, kLinearisation, std::span(shot.linearisation));
  write_crop(fields, kActiveArea, shot.active_area);
}

std::optional<raw::SensorCrop> active_area_left_in(GstBuffer* buffer) {
  return active_area_within(buffer,
                            read_crop(fields_of(buffer, kCropMetaName), kFilterCrop, nullptr));
}

std::optional<raw::SensorCrop> active_area_after(GstBuffer* input, const raw::Frame& frame,
                                                 const raw::Crop& crop) {
  return active_area_within(input, crop_after(input, frame, crop));
}

GstEvent* new_active_area_event(const raw::SensorCrop& area) {
  GstStructure* fields = gst_structure_new_empty(kActiveAreaEvent);
  write_crop(fields, kActiveArea, area);
  return gst_event_new_custom(GST_EVENT_CUSTOM_DOWNSTREAM, fields);
}

bool is_active_area_event(GstEvent* event) {
  return GST_EVENT_TYPE(event) == GST_EVENT_CUSTOM_DOWNSTREAM &&
         gst_event_has_name(event, kActiveAreaEvent);
}

std::optional<raw::SensorCrop> announced_active_area(GstEvent* event) {
  return read_crop(gst_event_get_structure(event), kActiveArea, nullptr);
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
