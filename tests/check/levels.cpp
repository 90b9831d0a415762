// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/controller/controller.h>

#include <algorithm>
#include <cmath>

#include "support/rig.h"

namespace test {
namespace {

constexpr size_t kSide = 64;

// A 16-bit RGGB scene in which grey gives these values.
Image scene(uint16_t red, uint16_t green, uint16_t blue) {
  Image image{"rggb", 16, kSide, kSide, {}};
  for (size_t i = 0; i < kSide * kSide; i++)
    image.samples.push_back(std::array{red, green, blue}.at(i % 2 + i / kSide % 2));
  return image;
}

Image through(const Rig& rig, const Image& image) {
  return decode("rggb16le", kSide, kSide, 2 * kSide, rig.convert(image.laid_out("16le")));
}

double property(const Rig& rig, const char* name) {
  double value = 0;
  g_object_get(rig.element(), name, &value, nullptr);
  return value;
}

bool near(double value, double expected) { return std::abs(value - expected) < 0.01; }

std::string scene_caps() { return bayer_caps("rggb16le", kSide, kSide); }

TEST(every_input_and_output_matches_the_model_on_both_paths) {
  for (const std::string& layout : plain_layouts()) {
    for (const std::string& order : orders_of(layout)) {
      const RandomFrame frame(order + layout, 100, 4, 120);
      for (const std::string& output : outputs_for(frame.image.depth)) {
        if (stock_caps(order, output).empty())
          continue;
        context() = frame.format + " to " + output;
        const Rig rig(
            "bayerlevels black-level=4096 gain=1.25 white-balance=manual red-gain=1.8 "
            "blue-gain=1.4",
            bayer_caps(frame.format, 100, 4), stock_caps(order, output));
        for (GstBuffer* input : {read_only_buffer(frame.bytes), writable_buffer(frame.bytes)}) {
          const Bytes bytes = rig.convert(input);
          const Image result = decode(order + output, 100, 4, bytes.size() / 4, bytes);
          CHECK((LevelsModel{4096, 1.25, 1.8, 1.4}.error(frame.image, result) < 1));
        }
      }
    }
  }
}

TEST(it_works_in_place_and_takes_stock_grey) {
  const RandomFrame frame("y16le", kSide, 4);
  GstBuffer* input = writable_buffer(frame.bytes);
  const uint8_t* address = address_of(input);
  const Ref<GstBuffer> output =
      Rig("bayerlevels transfer=linear", raw_caps("GRAY16_LE", kSide, 4)).pass(input);
  CHECK(address_of(output.get()) == address);
  CHECK_EQ(bytes_of(output.get()), frame.bytes);
}

TEST(automatic_balance_is_right_on_the_first_frame_and_steady_afterwards) {
  const Rig rig("bayerlevels black-level=1000 transfer=linear", scene_caps());
  const Image first = through(rig, scene(6000, 11000, 9000));
  CHECK(near(property(rig, "red-gain"), 2) && near(property(rig, "blue-gain"), 1.25));
  CHECK(first.at(0, 0) == first.at(1, 0) && first.at(1, 1) == first.at(1, 0));

  through(rig, scene(11000, 11000, 9000));
  CHECK(property(rig, "red-gain") > 1.8 && property(rig, "red-gain") < 2);
  for (int i = 0; i < 60; i++)
    through(rig, scene(11000, 11000, 9000));
  CHECK(near(property(rig, "red-gain"), 1));
  // A frame with nothing to go by changes nothing.
  through(rig, scene(0, 0, 0));
  through(rig, scene(65535, 65535, 65535));
  CHECK(near(property(rig, "blue-gain"), 1.25));
}

TEST(clipped_pixels_do_not_count_and_stay_white) {
  for (const std::string setting :
       {"", "white-balance=manual red-gain=0.5 blue-gain=3", "white-level=50000"}) {
    Image image = scene(20000, 10000, 4000);
    std::fill_n(image.samples.begin(), kSide * kSide / 2,
                setting == "white-level=50000" ? 50000 : 65535);
    const Rig rig("bayerlevels " + setting, scene_caps());
    const Image result = through(rig, image);
    CHECK(near(property(rig, "red-gain"), 0.5));
    CHECK(result.at(0, 0) == 65535 && result.at(1, 0) == 65535 && result.at(1, 1) == 65535);
  }
}

TEST(shadows_survive_an_8_bit_downstream) {
  // Every sample is below 16 of 4096, so its top eight bits are zero.
  const Image image{"rggb", 12, 4, 2, {0, 4, 8, 15, 15, 8, 4, 0}};
  const Rig rig("bayerpackedunpack ! bayerlevels white-balance=manual", bayer_caps("rggb12p", 4, 2),
                stock_caps("rggb", ""));
  const Bytes output = rig.convert(from_hex("0000400000f800008f000004"));
  CHECK(LevelsModel{}.error(image, decode("rggb", 4, 2, 4, output)) < 1);
  CHECK(output.at(3) > 10);
}

TEST(properties_change_while_playing) {
  const Image image = scene(6000, 11000, 9000);
  const Rig rig("bayerlevels", scene_caps());
  through(rig, image);
  rig.set("white-balance", "manual");
  rig.set("blue-gain", "3");
  rig.set("black-level", "500");
  rig.set("transfer", "linear");
  CHECK((LevelsModel{500, 1, 1, 3, false}.error(image, through(rig, image)) < 0.01));
}

TEST(properties_follow_a_controller) {
  const Rig rig("bayerlevels transfer=linear", scene_caps());
  for (const char* name :
       {"black-level", "white-level", "gain", "white-balance", "red-gain", "blue-gain", "transfer"})
    CHECK((g_object_class_find_property(G_OBJECT_GET_CLASS(rig.element()), name)->flags &
           GST_PARAM_CONTROLLABLE) != 0);
  const Ref<GstControlSource> source = adopt(gst_interpolation_control_source_new());
  gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(source.get()), 0, 1);
  gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(source.get()), GST_SECOND, 2);
  gst_object_add_control_binding(
      GST_OBJECT(rig.element()),
      gst_direct_control_binding_new_absolute(GST_OBJECT(rig.element()), "gain", source.get()));
  for (const uint16_t second : {0, 1}) {
    GstBuffer* input = writable_buffer(scene(100, 100, 100).laid_out("16le"));
    GST_BUFFER_PTS(input) = second * GST_SECOND;
    const uint16_t expected = 100 * (second + 1);
    CHECK_EQ(rig.convert(input), scene(expected, expected, expected).laid_out("16le"));
  }
}

}  // namespace
}  // namespace test
