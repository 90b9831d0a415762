// SPDX-License-Identifier: LGPL-2.1-or-later
// What a developed picture should be, in floating point and from the standards' own formulas.
#pragma once

#include <array>
#include <functional>

#include "support/oracle.h"

namespace test {

using Rgb = std::array<double, 3>;
using Matrix = std::array<double, 9>;

constexpr Matrix kIdentity{1, 0, 0, 0, 1, 0, 0, 0, 1};
// Raspberry Pi's tuning for the IMX477 at 5881 K.
constexpr Matrix kImx477{2.18464,  -0.95493, -0.22971, -0.36826, 2.00298,
                         -0.63471, -0.15219, -0.38055, 1.53274};

// As a property's value.
std::string listed(const Matrix& matrix);
Rgb applied(const Matrix& matrix, const Rgb& colour);
Matrix inverted(const Matrix& matrix);
double srgb_from_linear(double linear);
double linear_from_srgb(double value);

// The mosaic that a sensor keeps of a scene whose colours go from 0 to 1.
Image photographed(const std::string& order, unsigned depth, size_t width, size_t height,
                   const std::function<Rgb(size_t x, size_t y)>& scene);

struct DevelopModel {
  LevelsModel levels{};
  Matrix matrix = kIdentity;

  // What a frame of one colour becomes, from 0 to 1.
  [[nodiscard]] Rgb of_flat(const Image& image) const;
};

// In 8-bit steps. The weights are red's and blue's in luma.
Rgb yuv_from(const Rgb& colour, double red_weight, double blue_weight, bool full_range);

// A tuning file whose shading tables of 32x32 grow towards the corners, by a colour's own amount.
std::string shading_tuning();

// An 8-bit sRGB picture, three bytes a pixel.
struct Photo {
  size_t width;
  size_t height;
  Bytes bytes;
};

// The first half of the camera test: as a 12-bit RGGB sensor with kImx477 sees it.
Image through_camera(const Photo& photo);
// The same above a pedestal of 256, with Gaussian noise of variance `per_code` x light +
// `at_black`.
Image with_pedestal(Image image, double per_code = 0, double at_black = 0, unsigned seed = 1);
// With one pixel in a thousand at that pedestal or at the highest code.
Image spotted(Image image, unsigned seed = 1);
// The second half, in decibels, less a border of 10 pixels.
double psnr(const Photo& photo, const Bytes& developed, size_t stride);

}  // namespace test
