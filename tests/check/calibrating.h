// SPDX-License-Identifier: LGPL-2.1-or-later
// A simulated sensor, and a run of bayercalibrate on its frames.
#pragma once

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <functional>
#include <optional>
#include <random>

#include "check/developing.h"

namespace test {

// It has 12 bits, and its numbers are in its own codes.
struct SimulatedSensor {
  // The share of white that reaches a pixel without shading.
  using Light = std::function<double(size_t x, size_t y)>;

  [[nodiscard]] Image shoot(const Light& light, unsigned seed) const {
    std::mt19937 random(seed);
    std::normal_distribution<double> normal;
    Image image{order, 12, width, height, {}};
    const Name name(order + "12le");
    for (size_t y = 0; y < height; y++) {
      for (size_t x = 0; x < width; x++) {
        const char letter = name.is_mono() ? 'g' : name.colour_at(x, y);
        const size_t colour = std::string_view("rgb").find(letter);
        const double level = 3800 * light(x, y) * response(colour, x, y);
        const double noise = std::sqrt(read_noise * read_noise + per_level * level);
        const double code = stuck(x, y).value_or(black.at(colour) + level + noise * normal(random));
        image.samples.push_back(static_cast<uint16_t>(std::lround(std::clamp(code, 0.0, top))));
      }
    }
    return image;
  }

  [[nodiscard]] std::vector<Image> frames(double light, unsigned count = 1) const {
    std::vector<Image> images;
    images.reserve(count);
    for (unsigned seed = 0; seed < count; seed++)
      images.push_back(shoot([=](size_t, size_t) { return light; }, seed));
    return images;
  }

  // The cos^4 law about a point off the middle, and a tint that grows outwards.
  [[nodiscard]] double response(size_t colour, size_t x, size_t y) const {
    const double across = (static_cast<double>(x) + 0.5) / static_cast<double>(width) - 0.46;
    const double down = (static_cast<double>(y) + 0.5) / static_cast<double>(height) - 0.53;
    const double squared = (across * across * 16 + down * down * 9) / 6.25;
    const Rgb tint{0.5 * (1 - 0.2 * squared), 1, 0.6 * (1 + 0.1 * squared)};
    return tint.at(colour) / std::pow(1 + (std::sqrt(corner_gain) - 1) * squared, 2);
  }

  std::string order = "grbg";
  size_t width = 320;
  size_t height = 240;
  Rgb black{250, 256, 261};
  double top = 4095;
  double read_noise = 3;
  double per_level = 0.5;
  double corner_gain = 3;
  std::function<std::optional<double>(size_t, size_t)> stuck = [](size_t, size_t) {
    return std::nullopt;
  };
};

class TuningFolder {
 public:
  TuningFolder() : folder_(adopt(g_dir_make_tmp("calibrate-XXXXXX", nullptr)).get()) {}
  TuningFolder(const TuningFolder&) = delete;
  TuningFolder& operator=(const TuningFolder&) = delete;
  ~TuningFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  [[nodiscard]] std::string path(const char* name = "sensor.json") const { return folder_ / name; }
  [[nodiscard]] std::string contents() const {
    const Bytes bytes = read_file(path());
    return {bytes.begin(), bytes.end()};
  }
  void write(const std::string& contents) const { std::ofstream(path()) << contents; }
  [[nodiscard]] ptrdiff_t files() const {
    return std::distance(std::filesystem::directory_iterator(folder_), {});
  }

 private:
  std::filesystem::path folder_;
};

// One run from the start to the end of the stream or the first error.
class Calibrated {
 public:
  Calibrated(const std::string& location, const std::string& properties,
             const std::vector<Image>& frames, std::optional<double> gain = {}) {
    const Ref<GstElement> pipeline = adopt(gst_parse_launch(
        text("appsrc name=source ! bayercalibrate location=", location, " ", properties).c_str(),
        nullptr));
    const Ref<GstElement> source = adopt(gst_bin_get_by_name(GST_BIN(pipeline.get()), "source"));
    gst_element_set_state(pipeline.get(), GST_STATE_PLAYING);
    GstFlowReturn flow = GST_FLOW_OK;
    for (const Image& image : frames) {
      const Ref<GstBuffer> buffer = adopt(writable_buffer(words_of(image)));
      if (gain) {
        gst_structure_set(gst_custom_meta_get_structure(
                              gst_buffer_add_custom_meta(buffer.get(), "BayerFrameMeta")),
                          "analogue-gain", G_TYPE_DOUBLE, *gain, nullptr);
      }
      const Ref<GstCaps> caps = adopt(gst_caps_from_string(caps_of(image).c_str()));
      g_signal_emit_by_name(source.get(), "push-sample",
                            adopt(gst_sample_new(buffer.get(), caps.get(), nullptr, nullptr)).get(),
                            &flow);
    }
    g_signal_emit_by_name(source.get(), "end-of-stream", &flow);
    const Ref<GstBus> bus = adopt(gst_element_get_bus(pipeline.get()));
    while (take(adopt(gst_bus_timed_pop(bus.get(), 60 * GST_SECOND)).get())) {
    }
    gst_element_set_state(pipeline.get(), GST_STATE_NULL);
  }

  [[nodiscard]] std::vector<double> list(const char* field) const {
    const GValue* array = value_of(field);
    std::vector<double> found(gst_value_array_get_size(array));
    for (guint i = 0; i < found.size(); i++)
      found[i] = g_value_get_double(gst_value_array_get_value(array, i));
    return found;
  }
  [[nodiscard]] double number(const char* field) const {
    return g_value_get_double(value_of(field));
  }

  std::string error;
  std::string warnings;
  std::string info;

 private:
  [[nodiscard]] const GValue* value_of(const char* field) const {
    CHECK_EQ(error, "");
    CHECK(numbers_ && gst_structure_has_field(numbers_.get(), field));
    return gst_structure_get_value(numbers_.get(), field);
  }

  // False at the end.
  bool take(GstMessage* message) {
    CHECK(message != nullptr);
    const GstMessageType type = GST_MESSAGE_TYPE(message);
    if (type == GST_MESSAGE_ERROR || type == GST_MESSAGE_WARNING || type == GST_MESSAGE_INFO)
      (type == GST_MESSAGE_ERROR  ? error
       : type == GST_MESSAGE_INFO ? info
                                  : warnings) += text_of(message);
    if (gst_message_has_name(message, "bayer-calibration"))
      numbers_ = adopt(gst_structure_copy(gst_message_get_structure(message)));
    return type != GST_MESSAGE_ERROR && type != GST_MESSAGE_EOS;
  }

  Ref<GstStructure> numbers_;
};

}  // namespace test
