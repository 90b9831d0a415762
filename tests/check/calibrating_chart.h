// SPDX-License-Identifier: LGPL-2.1-or-later
// What the tests on charts share.
#pragma once

#include <cmath>

#include "support/picture_model.h"
#include "support/pipeline.h"

namespace test {

// The ColorChecker's sRGB values, as its maker gives them.
constexpr std::array<Rgb, 24> kChartPatches{
    {{115, 82, 68},   {194, 150, 130}, {98, 122, 157}, {87, 108, 67},   {133, 128, 177},
     {103, 189, 170}, {214, 126, 44},  {80, 91, 166},  {193, 90, 99},   {94, 60, 108},
     {157, 188, 64},  {224, 163, 46},  {56, 61, 150},  {70, 148, 73},   {175, 54, 60},
     {231, 199, 31},  {187, 86, 149},  {8, 133, 161},  {243, 243, 242}, {200, 200, 200},
     {160, 160, 160}, {122, 122, 121}, {85, 85, 85},   {52, 52, 52}}};

inline std::array<double, 3> mean_colour(const Bytes& rgb, size_t width, size_t left, size_t top) {
  constexpr size_t kSide = 30;
  std::array<double, 3> mean{};
  for (size_t i = 0; i < kSide * kSide * 3; i++)
    mean.at(i % 3) += rgb.at(3 * ((top + i / 3 / kSide) * width + left + i / 3 % kSide) + i % 3) /
                      double{kSide * kSide};
  return mean;
}

inline Rgb lab_of(const Rgb& srgb, double gain = 1) {
  constexpr Matrix kToXyzOverWhite{0.4339, 0.3762, 0.1899, 0.2126, 0.7152,
                                   0.0722, 0.0177, 0.1095, 0.8728};
  Rgb xyz =
      applied(kToXyzOverWhite, {linear_from_srgb(srgb[0] / 255), linear_from_srgb(srgb[1] / 255),
                                linear_from_srgb(srgb[2] / 255)});
  for (double& value : xyz)
    value = gain * value > 0.008856 ? std::cbrt(gain * value) : 7.787 * gain * value + 16.0 / 116;
  return {116 * xyz[1] - 16, 500 * (xyz[0] - xyz[1]), 200 * (xyz[1] - xyz[2])};
}

constexpr const char* kChartFrame = "format=bggr12le width=1920 height=1080";

// The mean CIE76 error of e.raw's patches, with the picture's light multiplied by `gain`.
inline double chart_error(const Bytes& picture, double gain = 1) {
  double error = 0;
  for (size_t i = 0; i < kChartPatches.size(); i++) {
    const Rgb found =
        lab_of(mean_colour(picture, 1920, 564 + 711 * (i % 6) / 5, 429 + 140 * (i / 6)), gain);
    const Rgb published = lab_of(kChartPatches.at(i));
    error +=
        std::hypot(found[0] - published[0], found[1] - published[1], found[2] - published[2]) / 24;
  }
  return error;
}

struct ChartRun {
  std::string error;
  std::string warnings;
  std::string info;
  Ref<GstStructure> numbers;

  [[nodiscard]] double number(const char* name) const {
    double value = 0;
    CHECK_EQ(error, "");
    CHECK(gst_structure_get_double(numbers.get(), name, &value));
    return value;
  }
  [[nodiscard]] double number(const char* list, size_t index) const {
    CHECK_EQ(error, "");
    return g_value_get_double(
        gst_value_array_get_value(gst_structure_get_value(numbers.get(), list), index));
  }
};

// `source` ends in raw frames.
inline ChartRun calibrate_chart(const std::string& source, const TemporaryFile& tuning,
                                const std::string& properties = "") {
  Pipeline pipeline(text(source, " ! bayercalibrate target=chart location=", tuning.path(), " ",
                         properties, " fakesrc num-buffers=0"));
  ChartRun run;
  const Ref<GstBus> bus = adopt(gst_element_get_bus(pipeline.get()));
  while (!run.numbers && run.error.empty()) {
    const Ref<GstMessage> message = adopt(gst_bus_timed_pop(bus.get(), 60 * GST_SECOND));
    CHECK(message && GST_MESSAGE_TYPE(message.get()) != GST_MESSAGE_EOS);
    const GstMessageType type = GST_MESSAGE_TYPE(message.get());
    if (type == GST_MESSAGE_ERROR)
      run.error = text_of(message.get());
    else if (type == GST_MESSAGE_WARNING || type == GST_MESSAGE_INFO)
      (type == GST_MESSAGE_INFO ? run.info : run.warnings) += text_of(message.get());
    else if (gst_message_has_name(message.get(), "bayer-calibration"))
      run.numbers.reset(gst_structure_copy(gst_message_get_structure(message.get())));
  }
  return run;
}

}  // namespace test
