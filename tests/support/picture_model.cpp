// SPDX-License-Identifier: LGPL-2.1-or-later
#include "support/picture_model.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <sstream>

namespace test {

std::string listed(const Matrix& matrix) {
  std::ostringstream out;
  out.precision(12);
  for (size_t i = 0; i < matrix.size(); i++)
    out << (i == 0 ? "<" : ",") << std::fixed << matrix.at(i);
  return out.str() + ">";
}

Rgb applied(const Matrix& matrix, const Rgb& colour) {
  Rgb result{};
  for (size_t i = 0; i < 9; i++)
    result.at(i / 3) += matrix.at(i) * colour.at(i % 3);
  return result;
}

// By Gauss and Jordan, for matrices with a strong diagonal.
Matrix inverted(const Matrix& matrix) {
  Matrix left = matrix;
  Matrix right = kIdentity;
  for (size_t pivot = 0; pivot < 3; pivot++) {
    for (size_t row = 0; row < 3; row++) {
      const double share = (left.at(3 * row + pivot) - (row == pivot ? 1 : 0)) / left.at(4 * pivot);
      for (size_t i = 0; i < 3; i++) {
        left.at(3 * row + i) -= share * left.at(3 * pivot + i);
        right.at(3 * row + i) -= share * right.at(3 * pivot + i);
      }
    }
  }
  return right;
}

double srgb_from_linear(double linear) {
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055;
}

double linear_from_srgb(double value) {
  return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

Image photographed(const std::string& order, unsigned depth, size_t width, size_t height,
                   const std::function<Rgb(size_t x, size_t y)>& scene) {
  const Name name(order);
  Image image{order, depth, width, height, {}};
  for (size_t i = 0; i < width * height; i++) {
    const size_t channel = std::string_view("rgb").find(name.colour_at(i % width, i / width));
    const double light = std::clamp(scene(i % width, i / width).at(channel), 0.0, 1.0);
    image.samples.push_back(std::lround(light * ((1 << depth) - 1)));
  }
  return image;
}

Rgb DevelopModel::of_flat(const Image& image) const {
  LevelsModel linear = levels;
  linear.srgb = false;
  const Name name(image.order);
  Rgb colour{};
  for (size_t site = 0; site < 4; site++)
    colour.at(std::string_view("rgb").find(name.colour_at(site % 2, site / 2))) =
        linear.at(image, site % 2, site / 2);
  colour = name.is_mono() ? Rgb{colour[1], colour[1], colour[1]} : applied(matrix, colour);
  for (double& value : colour)
    value =
        levels.srgb ? srgb_from_linear(std::clamp(value, 0.0, 1.0)) : std::clamp(value, 0.0, 1.0);
  return colour;
}

Rgb yuv_from(const Rgb& colour, double red_weight, double blue_weight, bool full_range) {
  const auto [red, green, blue] = colour;
  const double luma =
      red_weight * red + (1 - red_weight - blue_weight) * green + blue_weight * blue;
  const double swing = full_range ? 255 : 224;
  return {full_range ? 255 * luma : 16 + 219 * luma,
          128 + swing * (blue - luma) / (2 - 2 * blue_weight),
          128 + swing * (red - luma) / (2 - 2 * red_weight)};
}

std::string shading_tuning() {
  const auto table = [](double in_corners) {
    std::string numbers;
    for (int y = 0; y < 32; y++) {
      for (int x = 0; x < 32; x++)
        numbers +=
            (x + y == 0 ? "[" : ",") +
            std::to_string(1 + in_corners * std::pow(std::hypot(x - 15.5, y - 15.5) / 22, 2));
    }
    return numbers + "]";
  };
  return R"({"rpi.alsc": {"luminance_lut": )" + table(1.9) +
         R"(, "calibrations_Cr": [{"ct": 5000, "table": )" + table(0.3) +
         R"(}], "calibrations_Cb": [{"ct": 5000, "table": )" + table(0.1) + "}]}}";
}

Image through_camera(const Photo& photo) {
  return photographed("rggb", 12, photo.width, photo.height,
                      [&, to_camera = inverted(kImx477)](size_t x, size_t y) {
                        Rgb linear{};
                        for (size_t channel = 0; channel < 3; channel++)
                          linear.at(channel) = linear_from_srgb(
                              photo.bytes.at(3 * (y * photo.width + x) + channel) / 255.0);
                        return applied(to_camera, linear);
                      });
}

Image with_pedestal(Image image, double per_code, double at_black, unsigned seed) {
  std::mt19937 random(seed);
  std::normal_distribution<double> gaussian;
  for (uint16_t& sample : image.samples) {
    const double light = sample * 3839.0 / 4095;
    const double noise = gaussian(random) * std::sqrt(per_code * light + at_black);
    sample = std::clamp(std::lround(256 + light + noise), 0L, 4095L);
  }
  return image;
}

Image spotted(Image image, unsigned seed) {
  std::mt19937 random(seed);
  for (uint16_t& sample : image.samples) {
    if (random() % 1000 == 0)
      sample = random() % 2 == 0 ? 256 : 4095;
  }
  return image;
}

double psnr(const Photo& photo, const Bytes& developed, size_t stride) {
  constexpr size_t kBorder = 10;
  double squares = 0;
  double count = 0;
  for (size_t y = kBorder; y + kBorder < photo.height; y++) {
    for (size_t i = 3 * kBorder; i + 3 * kBorder < 3 * photo.width; i++, count++)
      squares +=
          std::pow(developed.at(y * stride + i) - photo.bytes.at(3 * y * photo.width + i), 2);
  }
  return 10 * std::log10(255 * 255 * count / squares);
}

}  // namespace test
