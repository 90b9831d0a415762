// SPDX-License-Identifier: LGPL-2.1-or-later
#include <algorithm>
#include <random>

#include "check/developing.h"

namespace test {
namespace {

constexpr size_t kWidth = 192;
constexpr size_t kHeight = 96;

struct Shot {
  double exposure = 0.25;
  double black = 200.0 / 4095;
  double darkest = 0;
  unsigned seed = 1;
};

// Black at the left, then a ramp of greys, then white, as a noisy sensor with weak red and blue
// sees it.
Image ramp(const Shot& shot) {
  std::mt19937 random(shot.seed);
  std::normal_distribution<double> noise(0, 0.0003);
  return photographed("rggb", 12, kWidth, kHeight, [&](size_t x, size_t /*y*/) {
    const double light =
        shot.exposure * std::clamp((static_cast<double>(x) - 32) / 128, shot.darkest, 1.0);
    const double floor = shot.black + noise(random);
    return Rgb{floor + 0.5 * light, floor + light, floor + 0.7 * light};
  });
}

double gain_after(const Rig& rig, const Shot& shot) {
  rig.pass(read_only_buffer(words_of(ramp(shot))));
  return property_of(rig, "gain");
}

double right_gain(const Shot& shot) { return 0.8 * (1 - shot.black) / shot.exposure; }

TEST(the_first_frame_is_right) {
  for (const std::string launch : {"bayerdevelop", "bayerlevels auto-levels=true"}) {
    for (const Shot& shot : {Shot{}, Shot{0.06, 0}, Shot{0.5, 1.0 / 16}, Shot{0.2, 1.0 / 8}}) {
      const Rig rig(launch, caps_of(ramp(shot)));
      context() = text(launch, " at ", shot.exposure);
      check_near(gain_after(rig, shot), right_gain(shot), 0.04);
      CHECK(std::abs(property_of<guint>(rig, "black-level") - 65520 * shot.black) < 100);
      check_near(property_of(rig, "red-gain"), 2, 0.05);
    }
  }
  const Bytes picture =
      Rig("bayerdevelop", caps_of(ramp({})), kRgbCaps).convert(words_of(ramp({})));
  check_colour(rgb_at(picture, kWidth, 180, 40), {0.906, 0.906, 0.906}, 4);
  check_colour(rgb_at(picture, kWidth, 10, 40), {0, 0, 0}, 35);
}

TEST(bayerlevels_leaves_levels_alone_by_default) {
  const Rig rig("bayerlevels", caps_of(ramp({})));
  CHECK(gain_after(rig, {}) == 1 && property_of<guint>(rig, "black-level") == 0);
}

TEST(a_black_level_that_is_set_stays_even_if_zero_and_gain_is_on_top) {
  for (const guint black : {0, 3000}) {
    const Rig rig(text("bayerdevelop black-level=", black), caps_of(ramp({})));
    gain_after(rig, {});
    CHECK_EQ(property_of<guint>(rig, "black-level"), black);
  }
  check_near(gain_after(Rig("bayerdevelop gain=0.5", caps_of(ramp({}))), {}), right_gain({}) / 2,
             0.04);
}

TEST(a_scene_without_black_is_not_crushed_and_a_clipped_one_not_dimmed) {
  const Rig rig("bayerdevelop", caps_of(ramp({})));
  CHECK_EQ(gain_after(rig, {.exposure = 3, .darkest = 0.15}), 1.0);
  CHECK_EQ(property_of<guint>(rig, "black-level"), 4096);
}

TEST(what_is_read_back_gives_the_same_picture_by_hand) {
  const Rig automatic("bayerdevelop", caps_of(ramp({})));
  const Bytes expected = automatic.convert(words_of(ramp({})));
  const Rig by_hand(kByHand, caps_of(ramp({})));
  g_object_set(by_hand.element(), "black-level", property_of<guint>(automatic, "black-level"),
               nullptr);
  for (const char* name : {"gain", "red-gain", "blue-gain"})
    g_object_set(by_hand.element(), name, property_of(automatic, name), nullptr);
  by_hand.pass(read_only_buffer(words_of(ramp({.exposure = 2}))));
  CHECK_EQ(by_hand.convert(words_of(ramp({}))), expected);
}

TEST(turning_it_off_leaves_nothing_behind) {
  const Rig rig("bayerdevelop", caps_of(ramp({})));
  gain_after(rig, {});
  rig.set("auto-levels", "false");
  rig.set("white-balance", "manual");
  CHECK_EQ(rig.convert(words_of(ramp({}))),
           Rig(kByHand, caps_of(ramp({}))).convert(words_of(ramp({}))));
}

TEST(noise_flicker_and_flashes_do_not_move_the_levels) {
  const Rig rig("bayerdevelop", caps_of(ramp({})));
  const double gain = gain_after(rig, {});
  const auto black = property_of<guint>(rig, "black-level");
  for (unsigned frame = 0; frame < 60; frame++) {
    const double flicker = frame > 20 ? std::array{1.2, 1.0, 0.8}.at(frame % 3) : 1;
    const double flash = frame == 10 || frame == 11 ? 8 : 1;
    check_near(gain_after(rig, {.exposure = 0.25 * flicker * flash, .seed = frame}), gain, 1e-9);
    CHECK_EQ(property_of<guint>(rig, "black-level"), black);
  }
}

TEST(a_lasting_change_is_followed_smoothly_and_in_one_direction) {
  for (const Shot& later : {Shot{0.08}, Shot{0.6}}) {
    const Rig rig("bayerdevelop", caps_of(ramp({})));
    double gain = gain_after(rig, {});
    for (unsigned frame = 0; frame < 70; frame++) {
      const double step = gain_after(rig, {.exposure = later.exposure, .seed = frame}) / gain;
      CHECK(later.exposure < 0.25 ? step >= 1 && step < 1.15 : step <= 1 && step > 0.85);
      gain *= step;
    }
    check_near(gain, right_gain(later), 0.04);
  }
}

TEST(each_still_is_measured_alone) {
  const Rig rig("bayerdevelop", text("video/x-bayer,format=rggb12le,framerate=0/1,width=", kWidth,
                                     ",height=", kHeight));
  for (const Shot& shot : {Shot{0.08}, Shot{0.6}})
    check_near(gain_after(rig, shot), right_gain(shot), 0.04);
}

TEST(a_stills_balance_is_its_own_without_auto_levels_too) {
  const Rig rig("bayerdevelop auto-levels=false",
                "video/x-bayer,format=rggb,framerate=0/1,width=4,height=2");
  for (const uint8_t red : {50, 25}) {
    rig.pass(read_only_buffer({red, 100, red, 100, 100, 100, 100, 100}));
    check_near(property_of(rig, "red-gain"), 100.0 / red, 0.001);
  }
}

TEST(neither_a_blank_start_nor_another_camera_leaves_a_trace) {
  const Bytes expected = Rig("bayerdevelop", caps_of(ramp({}))).convert(words_of(ramp({})));
  const Rig blank("bayerdevelop", caps_of(ramp({})));
  blank.pass(read_only_buffer(Bytes(2 * kWidth * kHeight)));
  CHECK_EQ(blank.convert(words_of(ramp({}))), expected);
  const RandomFrame other("bggr10p", 64, 48);
  const Rig switched("bayerdevelop", bayer_caps(other.format, 64, 48));
  switched.pass(read_only_buffer(other.bytes));
  switched.set_input_caps(caps_of(ramp({})));
  CHECK_EQ(switched.convert(words_of(ramp({}))), expected);
}

TEST(a_thermal_cameras_narrow_range_is_stretched) {
  for (const std::string launch : {"bayerdevelop", "bayerlevels auto-levels=true"}) {
    for (const uint16_t coldest : {29500, 2900}) {
      Image image = RandomFrame("y16le", 160, 120).image;
      for (uint16_t& sample : image.samples)
        sample = coldest + sample % 512;
      const Bytes grey = Rig(context() = launch, caps_of(image), "video/x-raw,format=GRAY8")
                             .convert(words_of(image));
      CHECK_EQ(*std::min_element(grey.begin(), grey.end()), 0);
      CHECK(*std::max_element(grey.begin(), grey.end()) >= 252);
      CHECK(std::count(grey.begin(), grey.end(), 0) < 200 &&
            std::count(grey.begin(), grey.end(), 255) < 200);
    }
  }
}

TEST(a_plain_wall_does_not_become_its_noise) {
  Image wall = RandomFrame("y10le", 160, 120).image;
  for (uint16_t& sample : wall.samples)
    sample = 500 + sample % 8;
  const Bytes grey =
      Rig("bayerdevelop", caps_of(wall), "video/x-raw,format=GRAY8").convert(words_of(wall));
  CHECK(*std::min_element(grey.begin(), grey.end()) > 235);
}

}  // namespace
}  // namespace test
