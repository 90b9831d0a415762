// SPDX-License-Identifier: LGPL-2.1-or-later
// defect-correction mends single pixels, and leaves real points of light.
#include "check/developing.h"
#include "support/dumps.h"

namespace test {
namespace {

constexpr size_t kSide = 72;

Bytes developed(const Image& image, const std::string& properties) {
  return Rig(text(kByHand, "black-level=4096 ", properties), caps_of(image), kRgbCaps)
      .convert(words_of(image));
}

Image wall(const std::string& order, double light, size_t height = kSide) {
  return with_pedestal(photographed(order, 12, kSide, height, [light](size_t, size_t) {
    return Rgb{0.5 * light, light, 0.7 * light};
  }));
}

TEST(a_defect_is_mended_anywhere_up_to_the_edges) {
  for (const char* order : {"rggb", "gbrg", "y"}) {
    const Image clean = wall(order, 0.3, 9);
    const Rig rig(text(kByHand, "black-level=4096 defect-correction=true"), caps_of(clean),
                  kRgbCaps);
    const Bytes expected = developed(clean, "");
    for (size_t i = 0; i < clean.samples.size(); i++) {
      Image faulty = clean;
      faulty.samples[i] = std::array{4095, 256, 0, 2200, 500}.at(i % 5);
      context() = text(order, " at ", i % kSide, ",", i / kSide);
      CHECK_EQ(rig.convert(words_of(faulty)), expected);
    }
  }
}

TEST(it_works_with_every_method_and_binning) {
  const Image clean = wall("bggr", 0.1);
  Image faulty = clean;
  faulty.samples[30 * kSide + 31] = 4095;
  for (const std::string way : {"method=bilinear", "binning=2", "binning=2 n-threads=3"}) {
    CHECK(developed(faulty, way) != developed(clean, way));
    CHECK_EQ(developed(faulty, way + " defect-correction=true"), developed(clean, way));
  }
}

TEST(points_of_more_than_one_pixel_survive) {
  using Shape = std::function<double(double x, double y)>;
  const auto star = [](double deviation) -> Shape {
    return [=](double x, double y) {
      return std::exp(-(x * x + y * y) / (2 * deviation * deviation));
    };
  };
  const std::vector<Shape> shapes{
      [](double x, double y) { return y == 0 && (x == 0 || x == 1); },
      [](double x, double y) { return x == 0 && (y == 0 || y == 1); },
      [](double x, double y) { return x == y && (x == 0 || x == 1); },
      [](double x, double y) { return (x == 0 || x == 1) && (y == 0 || y == 1); },
      [](double x, double y) { return x == y && std::abs(x) < 3; },
      star(0.65),
      star(1),
      star(2)};
  for (const char* order : {"rggb", "y"}) {
    for (size_t shape = 0; shape < shapes.size(); shape++) {
      // Points 13 pixels apart fall on every colour.
      const Image sky = with_pedestal(photographed(order, 12, kSide, 64, [&](size_t x, size_t y) {
        const double light = 0.01 + 0.8 * shapes[shape](x % 13 - 6.0, y % 13 - 6.0) * (x < 65);
        return Rgb{0.5 * light, light, 0.6 * light};
      }));
      context() = text(order, ", shape ", shape);
      CHECK_EQ(developed(sky, "defect-correction=true"), developed(sky, ""));
    }
  }
}

TEST(fine_slanted_stripes_are_not_taken_for_dead_pixels) {
  for (const double period : {2.9, 3.3, 3.7, 4.4}) {
    const Image stripes =
        with_pedestal(photographed("rggb", 12, kSide, kSide, [&](size_t x, size_t y) {
          const double light = 0.41 + 0.39 * std::sin(6.283 * (x - 0.5 * y) / period);
          return Rgb{0.55 * light, light, 0.65 * light};
        }));
    context() = text("period ", period);
    // Mirrored at the frame's edge, a stripe's end can be a point.
    const auto inside = [&](const char* properties) {
      const Bytes picture = developed(stripes, properties);
      return Image{"y", 8, 3 * kSide, kSide, {picture.begin(), picture.end()}}
          .cropped(6, 6, 18, 18)
          .samples;
    };
    CHECK_EQ(inside("defect-correction=true"), inside(""));
  }
}

TEST(a_spotted_scene_comes_close_to_the_clean_one) {
  const Photo photo = leaves(256, 256, 1);
  const Image clean = with_pedestal(through_camera(photo));
  const auto score = [&](const Image& image, const char* properties) {
    return psnr(photo, developed(image, text(properties, " ccm=", listed(kImx477))),
                3 * photo.width);
  };
  CHECK(score(spotted(clean), "") < score(clean, "") - 1.5);
  CHECK(score(spotted(clean), "defect-correction=true") > score(clean, "") - 0.5);
}

TEST(noise_alone_is_seldom_taken_for_defects) {
  const Image noisy = with_pedestal(photographed("y", 12, 256, 256,
                                                 [](size_t, size_t) {
                                                   return Rgb{0.01, 0.01, 0.01};
                                                 }),
                                    4, 64);
  const Bytes before = developed(noisy, "");
  const Bytes after = developed(noisy, "defect-correction=true");
  size_t changed = 0;
  for (size_t i = 0; i < before.size(); i++)
    changed += before[i] != after[i] ? 1 : 0;
  CHECK(changed < before.size() / 1000);
}

}  // namespace
}  // namespace test
