// SPDX-License-Identifier: LGPL-2.1-or-later
// contrast, saturation and tone-mapping.
#include <cstring>
#include <numbers>

#include "check/scenes.h"

namespace test {
namespace {

constexpr const char* kOnlyTone = "enhance=true denoise=0 sharpness=0 defect-correction=false ";
constexpr std::array kLooks{kOnlyTone,      "contrast=0",     "contrast=2",    "saturation=0.5",
                            "saturation=2", "tone-mapping=1", "tone-mapping=2"};
constexpr const char* kBalanced = "red-gain=2 blue-gain=1.25 ";

// Each colour, in linear sRGB, fills 8x8 pixels of a 16-bit sensor with the IMX477's matrix.
Image patches(const std::vector<Rgb>& colours, const std::string& order = "rggb") {
  const Matrix to_camera = inverted(kImx477);
  return photographed(order, 16, 8 * colours.size(), 8, [&](size_t x, size_t /*y*/) {
    const Rgb seen = applied(to_camera, colours.at(x / 8));
    return Rgb{std::min(seen[0] / 2, 1.0), std::min(seen[1], 1.0), std::min(seen[2] / 1.25, 1.0)};
  });
}

// From 0 to 1, in 8-bit RGB or with `is_wide` in 16.
std::vector<Rgb> shown(const Image& image, const std::string& properties, bool is_wide = false) {
  const Rig rig(text(kByHand, kBalanced, "ccm=", listed(kImx477), " ", properties), caps_of(image),
                is_wide ? "video/x-raw,format=RGBA64_LE" : "video/x-raw,format=RGBx");
  const Bytes picture = rig.convert(words_of(image));
  const size_t width = std::stoul(rig.output("width"));
  const size_t side = 8 * width / image.width;
  std::vector<Rgb> colours(image.width / 8);
  for (size_t i = 0; i < 3 * colours.size(); i++) {
    const size_t at = 4 * (side / 2 * width + i / 3 * side + side / 2) + i % 3;
    colours[i / 3].at(i % 3) = is_wide
                                   ? (picture.at(2 * at) + 256 * picture.at(2 * at + 1)) / 65535.0
                                   : picture.at(at) / 255.0;
  }
  return colours;
}

double grey_for(double light, const std::string& properties) {
  return shown(patches({grey_of(light)}), properties + " transfer=linear", true).at(0)[1];
}

// In degrees, round the axis of grey.
double hue_of(const Rgb& colour) {
  return std::atan2(std::sqrt(3) * (colour[1] - colour[2]), 2 * colour[0] - colour[1] - colour[2]) *
         180 / std::numbers::pi;
}

TEST(a_grey_ramp_stays_grey_and_takes_every_step_from_black_to_white) {
  std::vector<Rgb> ramp;
  for (int i = 0; i <= 2000; i++)
    ramp.push_back(grey_of(std::pow(i / 2000.0, 2)));
  ramp.push_back(grey_of(4));
  size_t turn = 0;
  for (const char* order : {"rggb", "y"}) {
    const Image image = patches(ramp, order);
    for (const char* look : kLooks) {
      for (const char* way : {" method=directional", " method=bilinear", " binning=2"}) {
        context() = text(order, " ", look, way, turn++ % 2 != 0 ? " gain=3" : "");
        const std::vector<Rgb> greys = shown(image, context().substr(std::strlen(order)));
        CHECK_EQ(highest(greys.front()), 0.0);
        CHECK(greys.back() == grey_of(1));
        for (size_t i = 1; i < greys.size(); i++) {
          const double step = 255 * (greys[i][1] - greys[i - 1][1]);
          // In the deepest shadows the channels differ by the rounding of their gains.
          CHECK(255 * tint(greys[i]) < (greys[i][1] < 0.2 ? 4.5 : 1.5));
          CHECK(step > (image.order == "y" ? -0.5 : -1.5) &&
                step < (image.order == "y" ? 1.5 : 2.5));
        }
      }
    }
  }
}

TEST(hues_hold_even_where_the_matrix_takes_a_colour_past_white) {
  std::vector<Rgb> colours;
  for (const double level : {0.05, 0.3, 0.8, 1.2}) {
    for (const Rgb& colour : {Rgb{1, 0.4, 0.15}, Rgb{1, 0.15, 0.45}, Rgb{0.15, 0.4, 1},
                              Rgb{0.5, 0.9, 0.2}, Rgb{1, 0.65, 0.5}, Rgb{0.5, 0.15, 1}})
      colours.push_back({level * colour[0], level * colour[1], level * colour[2]});
  }
  const Image image = patches(colours);
  for (const std::string look : {kOnlyTone, "contrast=0.3", "contrast=2", "saturation=0.5",
                                 "saturation=1.2", "tone-mapping=2"}) {
    const std::vector<Rgb> linear = shown(image, look + " transfer=linear", true);
    for (size_t i = 0; i < colours.size(); i++) {
      context() = text(look, ", colour ", i);
      CHECK(std::abs(std::remainder(hue_of(linear[i]) - hue_of(colours[i]), 360)) < 0.5);
    }
  }
}

TEST(contrast_turns_about_middle_grey) {
  for (const char* look : {"contrast=0.5", "contrast=1.5"})
    check_near(grey_for(0.18, look), 0.18, 0.005);
  CHECK(grey_for(0.04, "contrast=1.5") < 0.032 && grey_for(0.5, "contrast=1.5") > 0.56);
  CHECK(grey_for(0.04, "contrast=0.5") > 0.05 && grey_for(0.5, "contrast=0.5") < 0.44);
}

TEST(saturation_keeps_luminance_and_leaves_the_matrix_that_reads_back) {
  const Image image = patches({{0.4, 0.2, 0.1}});
  const double luminance = 0.2126 * 0.4 + 0.7152 * 0.2 + 0.0722 * 0.1;
  for (const double strength : {0.0, 1.5}) {
    const Rgb found = shown(image, text("transfer=linear saturation=", strength), true).at(0);
    check_colour(found,
                 {std::lerp(luminance, 0.4, strength), std::lerp(luminance, 0.2, strength),
                  std::lerp(luminance, 0.1, strength)},
                 0.1);
  }
  const Rig rig("bayerdevelop saturation=2", caps_of(image));
  const Matrix before = ccm_of(rig);
  rig.pass(read_only_buffer(words_of(image)));
  CHECK(ccm_of(rig) == before);
}

TEST(tone_mapping_lifts_shadows_and_keeps_what_the_gain_would_clip) {
  CHECK(grey_for(0.01, "tone-mapping=1") > 0.015);
  check_near(grey_for(0.0025, "tone-mapping=1 gain=4"), grey_for(0.01, "tone-mapping=1"), 0.02);
  CHECK_EQ(grey_for(0.26, "gain=4"), 1.0);
  CHECK(grey_for(0.26, "tone-mapping=1 gain=4") + 0.05 < grey_for(0.35, "tone-mapping=1 gain=4"));
}

TEST(a_still_scene_does_not_pump_and_a_setting_changes_while_playing) {
  const Image first = shoot(tiles(0.3));
  const Rig rig(text("bayerdevelop ", kOnlyTone), caps_of(first), kRgbCaps);
  const auto everywhere = [](double, double) { return true; };
  const Bytes start = rig.convert(words_of(first));
  const double brightness = mean_where(start, everywhere)[1];
  for (unsigned seed = 2; seed < 12; seed++) {
    const Bytes next = rig.convert(words_of(shoot(tiles(0.3), {.seed = seed})));
    check_near(mean_where(next, everywhere)[1], brightness, 0.002);
  }
  rig.set("enhance", "false");
  CHECK(difference(rig.convert(words_of(first)), developed(first)) < 0.5);
  CHECK(difference(start, developed(first)) > 4);
}

}  // namespace
}  // namespace test
