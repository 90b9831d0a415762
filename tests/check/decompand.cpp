// SPDX-License-Identifier: LGPL-2.1-or-later
// Companded sensors in bayerdevelop.
#include "check/companded.h"

namespace test {
namespace {

std::vector<Compander> curves() { return {from_16_bits(), from_20_bits(), from_24_bits()}; }

Rgb ramp_of_ten_stops(double x, double /*y*/) {
  return grey_of(std::exp2(10 * (x / (kSceneWidth - 1) - 1)));
}

double worst_tint(const Bytes& picture) {
  double worst = 0;
  for (size_t x = 4; x + 4 < kSceneWidth; x++)
    worst = std::max(worst, 255 * tint(rgb_at(picture, kSceneWidth, x, 100)));
  return worst;
}

TEST(a_grey_ramp_stays_grey_across_the_knees) {
  for (const Compander& curve : curves()) {
    const Image image = shoot_hdr(ramp_of_ten_stops, {curve});
    CHECK(worst_tint(developed(image, kDaylightByHand)) > 30);
    for (const std::string levels : {kDaylightByHand, ""}) {
      for (const char* more : {"", "method=bilinear", "enhance=true"}) {
        context() = curve.property() + levels + more;
        CHECK(worst_tint(developed(image, context())) <= 6);
      }
    }
  }
}

TEST(the_picture_is_that_of_a_linear_sensor) {
  for (const Compander& curve : curves()) {
    context() = curve.property();
    const Image image = shoot_hdr(tiles(0.9), {curve});
    CHECK(difference(developed(image, curve.property() + kDaylightByHand), ideal(tiles(0.9))) <
          0.7);
  }
}

// Of the middles of 14 bars, in limited-range luma, which has the fewest steps.
std::vector<double> bars_of(const Image& image, const std::string& properties, size_t binning) {
  const Rig rig(text("bayerdevelop enhance=true binning=", binning, " ", properties),
                caps_of(image), "video/x-raw,format=NV12,colorimetry=bt709");
  const Bytes picture = rig.convert(words_of(image));
  std::vector<double> bars(14);
  for (size_t i = 0; i < bars.size() * 160; i++) {
    const size_t x = i / 160 * 26 + 8 + i % 10;
    bars[i / 160] +=
        picture.at((100 + i / 10 % 16 * 4) / binning * (kSceneWidth / binning) + x / binning) /
        160.0;
  }
  return bars;
}

TEST(with_enhance_thirteen_stops_are_four_steps_apart) {
  for (size_t turn = 0; turn < 48; turn++) {
    const HdrSensor sensor{curves().at(turn % 3), turn / 3 % 2 != 0 ? "y" : "grbg", 0,
                           turn / 6 % 2 != 0};
    const int first = turn / 12 % 2 != 0 ? 1 : 0;
    const Image image = shoot_hdr(
        [&](double x, double) {
          return grey_of(std::exp2(-std::min(first + std::floor(x / 26), 13.0)));
        },
        sensor);
    const std::string properties = sensor.curve.property() + (turn < 24 ? kDaylightByHand : "") +
                                   (turn % 5 == 0 ? "method=bilinear" : "");
    const std::vector<double> bars = bars_of(image, properties, turn % 7 == 0 ? 2 : 1);
    context() = text("turn ", turn, ": ", bayerpacked::raw::joined(bars));
    for (int i = 0; i + first < 13; i++)
      CHECK(bars.at(i) - bars.at(i + 1) >= 4);
  }
}

TEST(a_scene_at_the_bottom_of_24_bits_loses_nothing) {
  const Compander curve = from_24_bits();
  const Image image = shoot_hdr(tiles(0.9 / 1024), {curve});
  const Bytes expected = ideal(tiles(0.9));
  CHECK(difference(developed(image, curve.property() + kDaylightByHand + "gain=1024"), expected) <
        0.7);
}

TEST(levels_and_balance_are_measured_in_linear_light) {
  const Bytes linear = developed(shoot(tiles(0.2)));
  for (const auto& [curve, light] : {std::pair{from_16_bits(), 0.2},
                                     {from_20_bits(), 0.01},
                                     {from_24_bits(), 0.2},
                                     {from_24_bits(), 0.0012}}) {
    for (const double pedestal : {0, 168}) {
      context() = text(curve.property(), light, " over ", pedestal);
      const Image image = shoot_hdr(tiles(light), {curve, "rggb", pedestal, true});
      const double found = difference(developed(image, curve.property()), linear);
      context() += text(": ", found);
      CHECK(found < 3);
    }
  }
}

TEST(a_pedestal_may_come_before_the_curve_or_after_it) {
  const Bytes expected = ideal(tiles(0.9));
  const Compander curve = from_20_bits();
  const Image before = shoot_hdr(tiles(0.9 / 32), {curve, "rggb", 256});
  const std::string by_hand = text(kDaylightByHand, "gain=32 ");
  CHECK(difference(developed(before, by_hand + curve.property() + "black-level=16"), expected) <
        0.7);

  // A source states the sensor's own code.
  const Rig rig("bayerdevelop " + by_hand + curve.property(), caps_of(before), kRgbCaps);
  GstBuffer* buffer = writable_buffer(words_of(before));
  gst_structure_set(
      gst_custom_meta_get_structure(gst_buffer_add_custom_meta(buffer, "BayerFrameMeta")),
      "black-level", G_TYPE_UINT, 4096, nullptr);
  CHECK(difference(rig.convert(buffer), expected) < 0.7);
  CHECK_EQ(property_of<guint>(rig, "black-level"), 16);

  Compander shifted = curve;
  for (auto& [code, light] : shifted.knees)
    code += 64;
  const Image after = shoot_hdr(tiles(0.9 / 32), {shifted});
  CHECK(difference(developed(after, by_hand + shifted.property()), expected) < 0.7);
}

TEST(clipped_highlights_are_white) {
  // The second ends one past the highest code, which so has less light than the last knee.
  for (const Compander& curve :
       {from_16_bits(), Compander{{{0, 0}, {4000, 8000}, {4096, 1 << 24}}}}) {
    const Image image = shoot_hdr([](double, double) { return grey_of(4); }, {curve});
    for (const char* more : {"", "method=bilinear", "gain=7.3 black-level=3", "enhance=true"}) {
      const Bytes picture = developed(image, context() = curve.property() + kDaylightByHand + more);
      CHECK_EQ(*std::min_element(picture.begin(), picture.end()), 255);
    }
  }
}

TEST(a_wrong_curve_is_an_error_and_while_playing_a_warning) {
  std::string too_many = "<0,0";
  for (int i = 1; i <= 32; i++)
    too_many += text(",", i, ",", i * i);
  const Image image = shoot_hdr(tiles(0.5), {from_16_bits()});
  const Rig playing(text("bayerdevelop ", kDaylightByHand, from_16_bits().property()),
                    caps_of(image));
  const Bytes good = playing.convert(words_of(image));
  for (const auto& [knees, named] : std::vector<std::pair<std::string, const char*>>{
           {"<0,0,100,100,4095>", "5 numbers"},
           {"<4095,65535>", "2 numbers"},
           {too_many + ">", "66 numbers"},
           {"<0,0,2000,900,1000,5000>", "Knee 3 of decompand (code 1000, light 5000)"},
           {"<0,0,1000,900,2000,800,4095,9000>", "Knee 3"},
           {"<0,0,1000,900,2000,900,4095,9000>", "rising"},
           {"<0,0,4095,0>", "Knee 2"},
           {"<0,-5,4095,9000>", "light -5"},
           {"<0,0,4095,16777217>", "24 bits"},
           {"<0,0,16383,65535>", "code 16383"}}) {
    context() = knees;
    CHECK_SAYS(Pipeline("fakesrc num-buffers=1 sizetype=fixed sizemax=128 filltype=zero ! "
                        "video/x-bayer,format=rggb12le,width=8,height=8,framerate=25/1 ! "
                        "bayerdevelop decompand=" +
                        knees)
                   .error(),
               "decompand", named);
    playing.set("decompand", knees);
    CHECK_EQ(playing.convert(words_of(image)), good);
    CHECK_EQ(playing.convert(words_of(image)), good);
    CHECK_SAYS(text_of(playing.message(GST_MESSAGE_WARNING).get()), "decompand", named);
    CHECK(!playing.message(GST_MESSAGE_WARNING));
  }
  playing.set("decompand", "<>");
  CHECK_EQ(playing.convert(words_of(image)),
           Rig(text("bayerdevelop ", kDaylightByHand), caps_of(image)).convert(words_of(image)));
}

TEST(codes_of_another_depth_are_doubted) {
  Image image = shoot_hdr(tiles(0.5), {from_16_bits()});
  image.depth = 16;
  const Rig rig("bayerdevelop " + from_16_bits().property(), caps_of(image));
  rig.pass(read_only_buffer(words_of(image)));
  CHECK_SAYS(text_of(rig.message(GST_MESSAGE_WARNING).get()), "3967", "16 bits");
}

}  // namespace
}  // namespace test
