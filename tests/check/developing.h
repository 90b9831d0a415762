// SPDX-License-Identifier: LGPL-2.1-or-later
// What the tests of bayerdevelop share.
#pragma once

#include <cmath>

#include "support/picture_model.h"
#include "support/pipeline.h"

namespace test {

// With this the picture depends on the frame alone.
constexpr const char* kByHand = "bayerdevelop auto-levels=false white-balance=manual ";
constexpr const char* kRgbCaps = "video/x-raw,format=RGB";

inline std::string caps_of(const Image& image) {
  return bayer_caps(text(image.order, image.depth, "le"), image.width, image.height);
}

inline Bytes words_of(const Image& image) { return image.laid_out(text(image.depth, "le")); }

// Of RGB whose rows need no padding.
inline Rgb rgb_at(const Bytes& picture, size_t width, size_t x, size_t y) {
  const uint8_t* pixel = &picture.at(3 * (y * width + x));
  return {pixel[0] / 255.0, pixel[1] / 255.0, pixel[2] / 255.0};
}

inline void check_colour(const Rgb& found, const Rgb& expected, double steps = 1.5) {
  for (size_t i = 0; i < 3; i++) {
    if (!(std::abs(found.at(i) - expected.at(i)) * 255 < steps))
      CHECK_EQ(bayerpacked::raw::joined(found), bayerpacked::raw::joined(expected));
  }
}

template <typename Value = double>
Value property_of(const Rig& rig, const char* name) {
  Value value{};
  g_object_get(rig.element(), name, &value, nullptr);
  return value;
}

inline Matrix ccm_of(const Rig& rig) {
  GValue value = G_VALUE_INIT;
  g_object_get_property(G_OBJECT(rig.element()), "ccm", &value);
  CHECK_EQ(gst_value_array_get_size(&value), 9);
  Matrix matrix{};
  for (guint i = 0; i < 9; i++)
    matrix.at(i) = g_value_get_double(gst_value_array_get_value(&value, i));
  g_value_unset(&value);
  return matrix;
}

inline void check_near(double found, double expected, double share) {
  if (!(std::abs(found - expected) <= share * std::abs(expected)))
    CHECK_EQ(found, expected);
}

}  // namespace test
