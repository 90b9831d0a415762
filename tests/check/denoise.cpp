// SPDX-License-Identifier: LGPL-2.1-or-later
// Denoising, the noise that it reckons with, unequal greens, sharpening, and enhance.
#include <algorithm>

#include "check/developing.h"
#include "support/dumps.h"

namespace test {
namespace {

constexpr size_t kSide = 256;

std::string launch(const std::string& properties) {
  return text(kByHand, "black-level=4096 ", properties);
}

Bytes developed(const Image& image, const std::string& properties) {
  return Rig(launch(properties), caps_of(image), kRgbCaps).convert(words_of(image));
}

Image grey(const std::string& order, const std::function<double(size_t x, size_t y)>& light) {
  return photographed(order, 12, kSide, kSide, [&](size_t x, size_t y) {
    return Rgb{light(x, y), light(x, y), light(x, y)};
  });
}

Image flat(const std::string& order, double light) {
  return grey(order, [light](size_t, size_t) { return light; });
}

struct Spread {
  double mean = 0;
  double deviation = 0;
};

// Of a weighted sum of red, green and blue, in 8-bit steps.
Spread spread_of(const Bytes& picture, const Rgb& weights) {
  const double count = picture.size() / 3.0;
  double squares = 0;
  Spread spread;
  for (size_t i = 0; i < picture.size(); i += 3) {
    const double value =
        weights[0] * picture[i] + weights[1] * picture[i + 1] + weights[2] * picture[i + 2];
    spread.mean += value / count;
    squares += value * value / count;
  }
  spread.deviation = std::sqrt(std::max(squares - spread.mean * spread.mean, 0.0));
  return spread;
}

constexpr Rgb kLuma{0.25, 0.5, 0.25};
constexpr Rgb kPurple{0.5, -1, 0.5};

double reported(const Rig& rig, const char* field) {
  const auto levels = adopt(property_of<GstStructure*>(rig, "levels"));
  double value = 0;
  CHECK(gst_structure_get_double(levels.get(), field, &value));
  return value;
}

// In 12-bit codes.
double reported_deviation(const Rig& rig, double code) {
  return std::hypot(reported(rig, "read-noise"),
                    reported(rig, "shot-noise") * std::sqrt(16 * code)) /
         16;
}

TEST(noise_falls_with_every_method_and_binning_and_the_level_stays) {
  for (const char* order : {"grbg", "y"}) {
    for (const std::string way :
         {"method=directional", "method=bilinear", "binning=2", "binning=4", "transfer=linear"}) {
      const Image noisy = with_pedestal(flat(order, 0.18), 4, 64);
      const Bytes before = developed(noisy, way);
      const Bytes after = developed(noisy, way + " denoise=1");
      context() =
          text(order, " ", way, ": luma ", spread_of(before, kLuma).deviation, " to ",
               spread_of(after, kLuma).deviation, ", chroma ", spread_of(before, kPurple).deviation,
               " to ", spread_of(after, kPurple).deviation);
      CHECK(spread_of(after, kLuma).deviation < 0.5 * spread_of(before, kLuma).deviation);
      CHECK(spread_of(after, kPurple).deviation <= 0.35 * spread_of(before, kPurple).deviation);
      CHECK(std::abs(spread_of(after, kLuma).mean - spread_of(before, kLuma).mean) < 0.7);
    }
  }
}

TEST(a_noisy_scene_gains_and_a_clean_one_keeps_its_detail) {
  const Photo photo = leaves(kSide, kSide, 1);
  const auto gain = [&](const Image& image) {
    const std::string matrix = "ccm=" + listed(kImx477);
    return psnr(photo, developed(image, matrix + " denoise=1"), 3 * kSide) -
           psnr(photo, developed(image, matrix), 3 * kSide);
  };
  CHECK(gain(with_pedestal(through_camera(photo), 4, 64)) > 1.5);
  CHECK(gain(with_pedestal(through_camera(photo))) > -0.3);
}

TEST(noisy_black_does_not_turn_purple) {
  const Image dark = with_pedestal(flat("rggb", 0), 4, 64);
  const std::string gains = "gain=8 red-gain=2 blue-gain=1.8";
  CHECK(spread_of(developed(dark, gains), kPurple).mean > 8);
  CHECK(std::abs(spread_of(developed(dark, gains + " denoise=1"), kPurple).mean) < 2);
}

TEST(heavy_noise_leaves_no_dark_specks) {
  const Bytes picture = developed(with_pedestal(flat("y", 0.03), 4, 64), "gain=12 denoise=1");
  CHECK(std::ranges::min(picture) > 0.6 * spread_of(picture, kLuma).mean);
}

TEST(noise_of_a_few_electrons_still_falls) {
  const Image noisy = with_pedestal(flat("rggb", 0.2), 150, 900);
  CHECK(spread_of(developed(noisy, "denoise=1"), kLuma).deviation <
        0.5 * spread_of(developed(noisy, ""), kLuma).deviation);
}

TEST(noise_that_reaches_code_zero_is_measured) {
  Image dim = with_pedestal(flat("rggb", 0.002), 0, 16);
  for (uint16_t& sample : dim.samples)
    sample = std::max(sample - 254, 0);
  const Rig rig(text(kByHand, "black-level=32 denoise=1"), caps_of(dim), kRgbCaps);
  rig.pass(read_only_buffer(words_of(dim)));
  check_near(reported_deviation(rig, 7.5), 4, 0.15);
}

TEST(the_noise_is_measured_through_a_scene_and_can_be_overruled) {
  const Image scene = through_camera(leaves(2 * kSide, 2 * kSide, 2));
  for (const auto& [per_code, at_black] : {std::pair{4.0, 64.0}, {1.0, 9.0}, {16.0, 900.0}}) {
    const Rig rig(launch("denoise=1"), caps_of(scene), kRgbCaps);
    const Bytes frame = words_of(with_pedestal(scene, per_code, at_black));
    rig.pass(read_only_buffer(frame));
    for (const double code : {300, 1500})
      check_near(reported_deviation(rig, code), std::sqrt(per_code * code + at_black), 0.2);
    rig.set("read-noise", "0");
    rig.set("shot-noise", "8");
    rig.pass(read_only_buffer(frame));
    check_near(reported_deviation(rig, 400), 40, 0.001);
  }
}

TEST(the_strength_holds_still_in_video_and_follows_a_change_of_gain) {
  const Image scene = through_camera(leaves(kSide, kSide, 3));
  const Rig rig(launch("denoise=1"), caps_of(scene), kRgbCaps);
  std::vector<double> deviations;
  for (unsigned frame = 0; frame < 90; frame++) {
    GstBuffer* buffer =
        read_only_buffer(words_of(with_pedestal(scene, frame < 30 ? 2 : 8, 64, frame)));
    buffer->pts = 40 * GST_MSECOND * frame;
    rig.pass(buffer);
    deviations.push_back(reported_deviation(rig, 800));
  }
  for (size_t frame = 1; frame < deviations.size(); frame++)
    check_near(deviations[frame], deviations[frame - 1], frame < 30 ? 1e-9 : 0.2);
  check_near(deviations.back(), std::sqrt(8 * 800 + 64), 0.2);
}

TEST(unequal_greens_leave_no_grid) {
  for (const double light : {0.03, 0.2, 0.8}) {
    for (const std::string method : {"method=directional", "method=bilinear"}) {
      const Image field = with_pedestal(grey("rggb", [&](size_t x, size_t y) {
        return x % 2 == 0 && y % 2 == 1 ? 1.05 * light : light;
      }));
      context() = text(method, " at ", light);
      CHECK(spread_of(developed(field, method), {0, 1, 0}).deviation > 0.4);
      for (const Rgb& channel : {Rgb{1, 0, 0}, Rgb{0, 1, 0}, Rgb{0, 0, 1}})
        CHECK(spread_of(developed(field, method + " denoise=1"), channel).deviation < 0.01);
    }
  }
}

TEST(edges_get_steeper_without_halos) {
  for (const char* order : {"rggb", "y"}) {
    for (const double blur : {0.1, 0.7, 1.5}) {
      const Image edge = with_pedestal(grey(order, [&](size_t x, size_t) {
        return 0.35 + 0.25 * std::erf((x - 127.6) / blur / std::sqrt(2));
      }));
      const auto steepest = [&](const std::string& properties) {
        const Bytes picture = developed(edge, properties);
        const auto green = [&](size_t x) { return picture[3 * (100 * kSide + x) + 1]; };
        const int step = green(kSide - 1) - green(0);
        int most = 0;
        for (size_t x = 1; x < kSide; x++) {
          most = std::max(most, green(x) - green(x - 1));
          CHECK(green(x) > green(0) - step / 10 && green(x) < green(kSide - 1) + step / 10);
        }
        return most;
      };
      context() = text(order, ", blur ", blur);
      CHECK(steepest("sharpness=1") > (blur < 0.5 ? 1 : 1.1) * steepest(""));
      CHECK(steepest("sharpness=4") >= steepest("sharpness=1"));
    }
  }
}

TEST(sharpening_does_not_raise_flat_noise) {
  for (const char* order : {"rggb", "y"}) {
    for (const std::string way : {"", "denoise=1", "method=bilinear", "binning=2 denoise=1"}) {
      for (const double light : {0.02, 0.5}) {
        const Image noisy = with_pedestal(flat(order, light), 4, 64);
        context() = text(order, " ", way, " at ", light);
        check_near(spread_of(developed(noisy, way + " sharpness=1"), kLuma).deviation,
                   spread_of(developed(noisy, way), kLuma).deviation, 0.02);
      }
    }
  }
}

TEST(a_property_outranks_enhance_in_any_order_and_while_playing) {
  const Image noisy = spotted(with_pedestal(through_camera(leaves(kSide, kSide, 1)), 4, 64));
  const std::string off =
      " denoise=0 sharpness=0 defect-correction=false contrast=1 saturation=1 tone-mapping=0 ";
  const Bytes plain = developed(noisy, "");
  CHECK_EQ(developed(noisy, "enhance=true" + off), plain);
  CHECK_EQ(developed(noisy, off + "enhance=true"), plain);
  const Rig rig(launch(""), caps_of(noisy), kRgbCaps);
  CHECK_EQ(rig.convert(words_of(noisy)), plain);
  rig.set("enhance", "true");
  CHECK_EQ(property_of(rig, "denoise"), 1.0);
  CHECK_EQ(rig.convert(words_of(noisy)), developed(noisy, "enhance=true n-threads=3"));
  CHECK(rig.convert(words_of(noisy)) != plain);
  rig.set("enhance", "false");
  CHECK_EQ(rig.convert(words_of(noisy)), plain);
}

}  // namespace
}  // namespace test
